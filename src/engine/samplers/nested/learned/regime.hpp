#pragma once

#include <cstddef>

#include "engine/density/learned/learned_density.hpp"
#include "engine/samplers/nested/learned/level.hpp"

namespace ptnest::nested {

/// Of a level's effective points, this share is left at the next, to fit its density.
inline constexpr double kept_share = 1.0 / 3.0;

/// How a descent passes its levels for now, as the yields of its draws suggest. As a rule each
/// level's density is fitted afresh. In many dimensions the levels lie close together, and a simple
/// density only follows them. Where even that fails, some coarse levels are passed by chains.
class Regime {
 public:
  Regime(std::size_t dimension, std::size_t live_points);

  /// The effective points that a level is to have.
  double goal(const Level& level) const;

  /// Effective points for each draw: those of the last density, or a guess before it has drawn.
  double yield() const { return yield_; }
  void note_yield(double yield);

  bool is_coarse() const { return coarse_levels_left_ > 0; }
  std::size_t most_chain_moves() const;

  /// Begins coarse levels if no fit is worth its points, and returns whether it did.
  bool turn_coarse_if_failing(const Level& level);

  /// Returns whether chains are to pass this new level too.
  bool stays_coarse_at(const Level& level);

  bool follows() const { return follows_; }
  void stop_following() { follows_ = false; }

  /// Decides whether the next level's density follows the `last`, if there is one. Returns whether
  /// that needs a fresh fit first, since it is stale or chains have taken its place.
  bool choose_following(const density::LearnedDensity* last, bool was_chained);

  /// Takes that fit, and returns whether it can be followed.
  bool follow_renewed(const density::LearnedDensity& renewed);

  density::Search search_for_fit(const density::LearnedDensity* last) const;
  void note_fresh_fit(const density::LearnedDensity& fitted);

  Record save() const;
  void restore(const Record& state);

 private:
  std::size_t dimension_;
  double live_points_;
  double parameter_count_;  // Of the last density.
  double yield_ = 0.5;
  double best_yield_ = 0.0;  // Since the last fresh fit.
  std::size_t coarse_levels_left_ = 0;
  bool follows_ = false;
  bool leaves_chains_ = false;  // Between choose_following() and follow_renewed().
};

}  // namespace ptnest::nested
