#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "engine/samplers/common/batch.hpp"
#include "engine/samplers/common/peak.hpp"

namespace ptnest {

/// A peak that holds far more of the evidence than a run gave it.
struct MissedPeak {
  std::size_t index = 0;   ///< Among the scout's peaks.
  double log_share = 0.0;  ///< ln of its evidence over the run's, which may be above 0.
};

/// Looks for peaks by climbing. A narrow mode, or a spike on a slab, may fill too little volume for
/// any sample to hit it, and yet have wide slopes. A sampler calls start(), then step() with a new
/// round until finished(), and then asks what it missed. Every rank holds the whole state.
class Scout {
 public:
  explicit Scout(const Prior& prior) : terrain_(prior) {}

  /// `known` are up to a few thousand evaluated points of the cube, from which climbs may start:
  /// many draws from the prior, and some from each later stage. If there are few, the scout draws
  /// more from the prior. It stops at about `most_calls`, or when climbs find nothing new.
  void start(const Batch& known, double most_calls);

  bool started() const { return calls_left_ > -infinity; }
  bool finished() const { return finished_; }

  /// A few steps of every climb, or the measurement of one peak. It synchronises the evaluator.
  void step(const Round& round);

  const std::vector<Peak>& peaks() const { return peaks_; }

  /// A peak's summit in the cube, with its ln L.
  Batch summit(std::size_t peak) const;

  /// A point of the cube, drawn from the Gaussian that fits a peak.
  void draw_near(std::size_t peak, Random& random, Point point) const;

  /// The peaks with at least `least_share` of the run's evidence, to which its samples give under a
  /// quarter of their due, the largest first. `positions` are in the cube, and their weights sum to
  /// one. `log_evidence` is as in Result::bayes_factor.
  std::vector<MissedPeak> missed(const Points& positions, std::span<const double> log_weights,
                                 double log_evidence, double least_share) const;

  /// Notes that a density now reaches a peak. Its draws then weigh it better than the scout did,
  /// so it is not missed again, until the density that covers it is given up.
  void cover(std::size_t peak) { covered_.push_back(static_cast<double>(peak)); }
  void uncover_all() { covered_.clear(); }

  /// Adds "scout/peaks" to the diagnostics, and the warning "missed-peak", which ends in `remedy`.
  /// `positions` are those of the result's samples in the cube.
  void report(const Points& positions, const Evaluator& evaluator, std::string_view remedy,
              Result& result) const;

  Record save() const;
  void restore(const Record& state);

 private:
  void add_starts(const Batch& known);
  std::vector<double> surprises() const;
  bool is_owed_a_wave() const;
  bool has_room_for_a_wave() const;
  bool act(const Round& round);
  void launch_wave(const Round& round);
  void settle_highest_climb(const Round& round);
  void add_images_of_last_peak(const Round& round);
  bool is_known(ConstPoint place, double height) const;

  Terrain terrain_;
  Batch starts_;  // In the cube. Each is used once.
  std::vector<Climb> climbs_;
  std::vector<Peak> peaks_;
  std::vector<double> covered_;  // Their indices.
  double calls_left_ = -infinity;
  std::size_t waves_ = 0;
  std::size_t last_fruitful_wave_ = 0;
  bool finished_ = false;
};

}  // namespace ptnest
