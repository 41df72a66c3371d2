#include "engine/samplers/nested/learned/regime.hpp"

#include <algorithm>

namespace ptnest::nested {
namespace {

/// A fit to n effective points with p parameters adds about p / n to the variance of ln weight.
constexpr double points_per_parameter = 2.5;

/// A mixture grows with its points, and they with it. Beyond these, that costs more than it saves.
/// The summit's levels only look for what the posterior's own points lack, and need fewer still.
constexpr double most_growth_for_mixtures = 6.0;
constexpr double most_points_for_mixtures = 3000.0;
constexpr double most_growth_in_summit = 1.5;

/// While its draws are this good, a simple density is only adjusted from one level to the next,
/// with this many points. It is fitted afresh, to all points of the level that it leaves, when the
/// yield has fallen to this share of its best.
constexpr double yield_worth_following = 0.04;
constexpr double points_per_parameter_to_follow = 0.9;
constexpr double share_of_stale_yield = 0.65;

/// So many levels are passed by chains, few enough to cost little, before draws are tried again.
constexpr std::size_t coarse_levels = 12;
constexpr double coarse_points_per_dimension = 10.0;
constexpr std::size_t most_coarse_moves = 24;
constexpr std::size_t many_dimensions = 32;

/// Below this many effective points for each draw, fits are given more time.
constexpr double yield_worth_searching = 0.2;

/// What the first draws after chains are planned for.
constexpr double yield_guessed_after_chains = 0.2;

}  // namespace

Regime::Regime(std::size_t dimension, std::size_t live_points)
    : dimension_(dimension),
      live_points_(live_points),
      parameter_count_(density::Bell::parameter_count(dimension)) {}

double Regime::goal(const Level& level) const {
  const double of_one_bell = density::Bell::parameter_count(dimension_);
  if (is_coarse()) {
    return std::max(coarse_points_per_dimension * dimension_, live_points_) / kept_share;
  }
  if (follows_) {
    return std::max(points_per_parameter_to_follow * of_one_bell, live_points_) / kept_share;
  }
  const double growth =
      level.is_beyond_posterior() ? most_growth_in_summit : most_growth_for_mixtures;
  const double for_mixtures = std::min(growth * live_points_, most_points_for_mixtures);
  const double most =
      std::max({for_mixtures, live_points_, 1.2 * (points_per_parameter * of_one_bell)});
  return std::clamp(points_per_parameter * parameter_count_, live_points_, most) / kept_share;
}

void Regime::note_yield(double yield) {
  yield_ = yield;
  follows_ = follows_ && yield_ > yield_worth_following;
  best_yield_ = std::max(best_yield_, yield_);
}

std::size_t Regime::most_chain_moves() const {
  return is_coarse() ? most_coarse_moves : 12 + 2 * dimension_;
}

bool Regime::turn_coarse_if_failing(const Level& level) {
  const bool fails =
      yield_ < yield_worth_following && dimension_ > many_dimensions && level.beta < 1.0;
  coarse_levels_left_ = fails ? coarse_levels : coarse_levels_left_;
  return fails;
}

bool Regime::stays_coarse_at(const Level& level) {
  if (!is_coarse() || level.is_posterior()) {
    coarse_levels_left_ = 0;
    return false;
  }
  follows_ = --coarse_levels_left_ == 0;  // The last chains are as many as following needs.
  return true;
}

bool Regime::choose_following(const density::LearnedDensity* last, bool was_chained) {
  const double least_yield = (dimension_ > many_dimensions ? 1.0 : 2.0) * yield_worth_following;
  const bool can_follow =
      points_per_parameter * density::Bell::parameter_count(dimension_) > live_points_ &&
      last != nullptr && last->is_simple() && yield_ > least_yield;

  leaves_chains_ = follows_ && was_chained && !is_coarse();
  follows_ = leaves_chains_ || can_follow;
  return follows_ && (leaves_chains_ || yield_ < share_of_stale_yield * best_yield_);
}

bool Regime::follow_renewed(const density::LearnedDensity& renewed) {
  yield_ = leaves_chains_ ? yield_guessed_after_chains : yield_;
  follows_ = renewed.is_simple();
  return follows_;
}

density::Search Regime::search_for_fit(const density::LearnedDensity* last) const {
  const bool is_hard = yield_ < yield_worth_searching || (last != nullptr && last->is_rotated());
  return is_hard && dimension_ <= many_dimensions ? density::Search::thorough
                                                  : density::Search::usual;
}

void Regime::note_fresh_fit(const density::LearnedDensity& fitted) {
  best_yield_ = 0.0;
  parameter_count_ = fitted.parameter_count();
}

Record Regime::save() const {
  Record state;
  state.set("parameter_count", parameter_count_);
  state.set("yield", yield_);
  state.set("best_yield", best_yield_);
  state.set("coarse_levels_left", coarse_levels_left_);
  state.set("follows", follows_ ? 1.0 : 0.0);
  return state;
}

void Regime::restore(const Record& state) {
  parameter_count_ = state.number("parameter_count");
  yield_ = state.number("yield");
  best_yield_ = state.number("best_yield");
  coarse_levels_left_ = state.count("coarse_levels_left");
  follows_ = state.count("follows") != 0;
}

}  // namespace ptnest::nested
