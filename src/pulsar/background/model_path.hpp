#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "pulsar/background/bridge.hpp"
#include "pulsar/background/draws.hpp"
#include "pulsar/background/gibbs.hpp"

namespace ptnest::pulsar::background {

/// Bayes factors from a path of models. From the array's own, the correlations fade until there are
/// none, and then the common process does. Each stage on the path is sampled, and bridged to the
/// next. Stages are added where two overlap too little, so the signal may be of any strength.
///
/// All ranks call each method together, and get the same bits on any number of ranks.
class ModelPath {
 public:
  /// `posterior` is of the model itself, which must have a common process.
  ModelPath(Likelihood& likelihood, Draws posterior, std::uint64_t seed, Ranks ranks);

  /// The places on the path of the two simpler models.
  static constexpr double none = 0.0;
  static constexpr double uncorrelated = 1.0;

  /// Does some of the work on ln of the Bayes factor against the model at such a place. Gives that
  /// once its error meets goal_for(), or the work has reached a limit.
  std::optional<Evidence> work_towards(double place, double goal);

  /// Samples of the model with an uncorrelated common process.
  const Rows& uncorrelated_points();

  std::size_t stages() const { return stages_.size(); }
  std::uint64_t calls() const { return calls_; }

  /// A path of the same posterior that restores this goes on to the same bits.
  Record save() const;
  void restore(const Record& state);

 private:
  struct Stage {
    Rows chains;  // Where each stands in the cube. The model's own stage has none.
    std::vector<double> helpers;
    Rows points;  // In batches, each of which is a stretch of one chain.
    std::map<double, std::vector<double>> log_likelihoods;  // Under the model at each place.
  };

  struct Estimate {
    double log_value = 0.0;
    std::map<double, double> variances;  // What each stage's samples add.
    std::vector<double> gaps;            // The middles of bridges that overlap too little.
  };

  Weakening weakening_at(double place) const;
  Rows advance(double place, Stage& stage);
  void add_stage(double place);
  void extend(double place);
  bool evaluate_more(Stage& stage, double place);
  bool evaluate_more_from(double first_place);
  bool first_batch_shows_a_gap() const;
  double effective_samples(const Stage& stage) const;
  double variance_of_mean(const Stage& stage, const std::vector<double>& terms) const;
  Estimate estimate_from(double first_place);

  Likelihood& likelihood_;
  GibbsSampler gibbs_;
  std::uint64_t seed_;
  Ranks ranks_;
  double own_effective_samples_;
  std::vector<double> own_places_;      // Samples of the model itself, in the cube.
  std::vector<double> high_variances_;  // Of the common process, near the top of its posterior.

  // By place: 0 has no common process, 1 an uncorrelated one, and 2 has all the correlations.
  std::map<double, Stage> stages_;
  std::uint64_t rounds_ = 0;
  std::uint64_t calls_ = 0;
};

}  // namespace ptnest::pulsar::background
