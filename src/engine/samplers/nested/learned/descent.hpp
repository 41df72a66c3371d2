#pragma once

#include <optional>

#include "engine/samplers/common/scout.hpp"
#include "engine/samplers/nested/learned/regime.hpp"
#include "engine/samplers/nested/learned/summit.hpp"
#include "engine/samplers/nested/learned/swarm.hpp"

namespace ptnest::nested {

/// Carries a population from the prior to the posterior, level by level. At each level it fits a
/// density to the points that are left, and draws from it until they have tripled. Where draws fail
/// it runs chains. On arrival it sends out the scout, and draws around any peak that it had missed.
/// It then goes on to the summit, and ends back at the posterior.
class Descent {
 public:
  Descent(const Prior& prior, std::size_t live_points, std::size_t batch, bool scouts);

  bool finished() const { return phase_ == Phase::finished; }
  void step(Space& space);

  /// The points that are nearest to the posterior.
  const Population& population() const {
    return summit_ && !finished() ? summit_->posterior() : population_;
  }

  const Scout& scout() const { return scout_; }
  std::size_t levels() const { return levels_; }
  double chain_points() const { return chain_points_; }
  bool is_scouting() const { return phase_ == Phase::scouting; }
  bool ended_in_chains() const { return chained_; }

  /// Whether it gave up on the levels, which had stopped bringing the posterior nearer.
  bool stalled() const;

  /// The effective points that a level is to have.
  double goal() const { return regime_.goal(level_); }

  /// A forecast of the calls until it has finished.
  double calls_left(const Space& space) const;

  /// A density for the posterior, once it has finished.
  LearnedDensity final_density(const Space& space);

  /// Adds to a density each of the scout's peaks that weighted points of the posterior lack.
  /// Returns whether one of them is large enough to spoil those points' evidence.
  bool add_missed_peaks(LearnedDensity& proposal, const Batch& points,
                        std::vector<double> log_weights, Space& space);

  /// Takes in draws that were made after it had finished, for a better fit().
  void learn_from(const LearnedDensity& proposal, const Batch& allowed, double trials,
                  const Space& space);

  Record save() const;
  void restore(const Record& state);

 private:
  enum class Phase { drawing, chaining, scouting, finished };

  std::vector<double> weights() const;
  bool prior_is_surveyed() const;
  void review(Space& space);
  void advance(Space& space);
  std::optional<LearnedDensity> renew_if_following(const Space& space);
  void raise_level(const Space& space);
  bool reaches_summit(const Space& space);
  LearnedDensity fit(const Space& space);
  LearnedDensity fit_afresh(const Space& space);
  LearnedDensity adjust(const LearnedDensity& simple, const Space& space) const;
  void draw_from(LearnedDensity proposal, const Space& space);
  void plan_draws();
  void start_chains(Space& space);
  void move_chains(Space& space);
  void cover_reached_peaks(const LearnedDensity& proposal, double log_total, const Space& space);
  void note_landmarks(std::size_t count, const Space& space);

  std::size_t dimension_;
  double live_points_;
  std::size_t batch_;
  bool scouts_;

  Population population_;
  Swarm swarm_;
  Scout scout_;
  std::optional<Summit> summit_;
  Batch landmarks_;  // Points of every level, in the cube, for the scout.
  Regime regime_;
  Level level_;
  Phase phase_ = Phase::drawing;
  std::size_t pending_draws_;
  std::size_t levels_ = 0;
  std::size_t fits_at_level_ = 0;
  bool chained_ = false;  // Whether the last level needed chains.
  double chain_points_ = 0.0;

  // For the forecast: recent means over the levels, and the calls when this one began.
  double rise_per_level_ = 0.5;
  double calls_per_level_ = 0.0;
  double calls_at_level_ = 0.0;
};

}  // namespace ptnest::nested
