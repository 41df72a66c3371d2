#include "engine/samplers/nested/learned/descent.hpp"

#include <cmath>
#include <utility>

#include "engine/numerics/log_sum.hpp"
#include "engine/samplers/common/resample.hpp"
#include "engine/samplers/nested/allowed_share.hpp"
#include "engine/samplers/nested/learned/training.hpp"

namespace ptnest::nested {
namespace {

constexpr std::size_t most_fits_at_level = 5;
constexpr double share_left_at_summit = 0.004;
constexpr double memory_left_by_chains = 0.35;

constexpr std::size_t landmarks_from_prior = 1500;
constexpr std::size_t landmarks_from_level = 40;
constexpr double scout_share_of_descent = 0.2;
constexpr double least_share_of_new_peak = 0.003;
constexpr double least_share_worth_redrawing = 0.008;

std::vector<double> logarithms_of(std::vector<double> values) {
  std::ranges::transform(values, values.begin(), [](double x) { return std::log(x); });
  return values;
}

}  // namespace

Descent::Descent(const Prior& prior, std::size_t live_points, std::size_t batch, bool scouts)
    : dimension_(prior.dimension()),
      live_points_(live_points),
      batch_(batch),
      scouts_(scouts),
      population_(dimension_),
      scout_(prior),
      landmarks_{Points(dimension_), {}},
      regime_(dimension_, live_points) {
  pending_draws_ = static_cast<std::size_t>(goal());
}

bool Descent::stalled() const {
  return levels_ >= 300 + 10 * dimension_;
}

/// A few heavy weights would make a fit erratic. Cut down, they still draw it their way.
std::vector<double> Descent::weights() const {
  return capped_weights(population_.log_weights(level_), 0.15 / std::sqrt(kept_share * goal()));
}

void Descent::step(Space& space) {
  if (phase_ == Phase::chaining) {
    move_chains(space);
  } else if (phase_ == Phase::scouting) {
    scout_.step(space.next_round());
    if (scout_.finished()) {
      LearnedDensity proposal = fit(space);
      add_missed_peaks(proposal, population_.points(), population_.log_weights(level_), space);
      draw_from(std::move(proposal), space);
    }
  } else {
    const std::size_t count = space.filled_up(std::min(pending_draws_, batch_));
    population_.add_draws(space.evaluate(space.draw(population_.proposal(), count)), count, space);
    pending_draws_ -= std::min(count, pending_draws_);
    if (pending_draws_ == 0) {
      review(space);
    }
  }
}

/// Whether enough draws are allowed by the likelihood, and lie above any plateau, to fit to.
bool Descent::prior_is_surveyed() const {
  const double draws = population_.newest_trials();
  const double few = 2.0 * dimension_ + 12.0;
  std::vector<double> values = population_.points().log_likelihoods;
  if (values.size() < (draws < 10.0 * goal() ? kept_share * goal() : few)) {
    return false;
  }

  // A huge negative value stands for an excluded point, and is searched beyond as patiently.
  std::ranges::sort(values);
  const double median = values[values.size() / 2];
  const double above = values.end() - std::ranges::upper_bound(values, median);
  const bool is_flat = values[values.size() / 4] == median && above < few;
  return !is_flat || draws > (median < -1e20 ? most_draws_per_allowed_point : 50.0 * live_points_);
}

void Descent::review(Space& space) {
  const bool drew_from_prior = population_.proposal() == nullptr;
  if (drew_from_prior) {
    const double draws = population_.newest_trials();
    if (!prior_is_surveyed()) {
      check_allowed_share(draws, population_.points().size(), space.evaluator());
      pending_draws_ = static_cast<std::size_t>(std::max(0.1 * draws, goal()));
      return;
    }
    note_landmarks(landmarks_from_prior, space);
  } else {
    regime_.note_yield(population_.newest_yield(level_));
  }

  if (regime_.turn_coarse_if_failing(level_)) {
    start_chains(space);
    return;
  }

  const double reached = effective_count(weights()) / goal();
  const bool chains_are_cheaper =
      regime_.yield() * regime_.most_chain_moves() < 0.7 * (1.0 - reached);
  if (reached > 0.85) {
    chained_ = false;
    advance(space);
  } else if (fits_at_level_ >= most_fits_at_level ||
             (chains_are_cheaper && fits_at_level_ >= (chained_ ? 1 : 2))) {
    start_chains(space);
  } else if (!drew_from_prior && reached > 0.6 && population_.newest_trials() < 10.0 * goal()) {
    plan_draws();
  } else {
    draw_from(fit(space), space);
  }
}

bool Descent::reaches_summit(const Space& space) {
  if (level_.is_posterior()) {
    summit_.emplace(population_);
  }
  if (!summit_) {
    return false;
  }

  const std::vector<double> shares = weights();
  if (level_.is_beyond_posterior()) {
    const LearnedDensity* const last = population_.proposal();
    summit_->add(last != nullptr ? *last : fit(space), population_, shares);
  }
  return stalled() || summit_->unsettled_share(population_, shares) < share_left_at_summit;
}

/// A fresh fit to the present level, if the next is to follow one.
std::optional<LearnedDensity> Descent::renew_if_following(const Space& space) {
  if (!regime_.choose_following(population_.proposal(), chained_)) {
    return std::nullopt;
  }
  LearnedDensity renewed = fit_afresh(space);
  return regime_.follow_renewed(renewed) ? std::optional(std::move(renewed)) : std::nullopt;
}

void Descent::raise_level(const Space& space) {
  const Level last = level_;
  level_ = stalled()
               ? Level::posterior()
               : next_level(last, population_.points().log_likelihoods, weights(), kept_share);
  ++levels_;
  fits_at_level_ = 0;

  const double blend = std::max(1.0 / levels_, 0.3);
  calls_per_level_ += blend * (space.calls() - calls_at_level_ - calls_per_level_);
  calls_at_level_ = space.calls();
  if (!last.is_prior() && level_.beta < 1.0) {
    rise_per_level_ += blend * (std::log(level_.beta / last.beta) - rise_per_level_);
  }
}

void Descent::advance(Space& space) {
  if (reaches_summit(space)) {
    population_ = summit_->release_posterior();
    level_ = Level::posterior();
    phase_ = Phase::finished;
    return;
  }

  if (!summit_) {
    note_landmarks(landmarks_from_level, space);
  }
  const std::optional<LearnedDensity> renewed = renew_if_following(space);
  raise_level(space);

  if (regime_.stays_coarse_at(level_)) {
    start_chains(space);
    return;
  }
  if (level_.is_posterior() && scouts_) {
    scout_.start(
        std::exchange(landmarks_, {Points(dimension_), {}}),
        std::max(scout_share_of_descent * space.calls(), 25.0 * calls_to_measure_peak(dimension_)));
    phase_ = Phase::scouting;
  } else {
    draw_from(renewed ? adjust(*renewed, space) : fit(space), space);
  }
}

LearnedDensity Descent::adjust(const LearnedDensity& simple, const Space& space) const {
  return simple.adjusted(training_cloud(population_.points().positions, weights()), space.ranks());
}

LearnedDensity Descent::fit(const Space& space) {
  const LearnedDensity* const last = population_.proposal();
  return regime_.follows() && last != nullptr && last->is_simple() ? adjust(*last, space)
                                                                   : fit_afresh(space);
}

LearnedDensity Descent::fit_afresh(const Space& space) {
  std::vector<double> shares = weights();
  const LearnedDensity* const last = population_.proposal();
  if (last != nullptr) {
    favour_small_modes(last->modes_of(population_.points().positions.values(), space.ranks()),
                       shares);
  }

  LearnedDensity fitted(training_cloud(population_.points().positions, shares), space.ranges(),
                        space.ranks(), regime_.search_for_fit(last));
  regime_.note_fresh_fit(fitted);
  return fitted;
}

LearnedDensity Descent::final_density(const Space& space) {
  scout_.uncover_all();
  LearnedDensity fitted = fit(space);
  if (summit_) {
    summit_->cover(fitted);
  }
  return fitted;
}

void Descent::draw_from(LearnedDensity proposal, const Space& space) {
  population_.add_source(std::move(proposal), level_, space);
  ++fits_at_level_;
  plan_draws();
}

/// As many as should meet the goal, but few enough that a bad fit is soon replaced.
void Descent::plan_draws() {
  const double wanted = (goal() - effective_count(weights())) / regime_.yield();
  const double most = std::ldexp(1.5 * goal(), static_cast<int>(fits_at_level_));
  pending_draws_ = static_cast<std::size_t>(std::clamp(wanted, 0.25 * goal(), most));
  phase_ = Phase::drawing;
}

void Descent::start_chains(Space& space) {
  population_.add_source(fit(space), level_, space);
  const std::vector<double> log_weights = logarithms_of(weights());
  const std::vector<std::size_t> starts =
      resample(log_weights, space.filled_up(static_cast<std::size_t>(goal())),
               Random(space.next_key()).uniform());

  const Batch& points = population_.points();
  swarm_.start({points.positions.select(starts), pick(points.log_likelihoods, starts)},
               *population_.proposal(), space);
  phase_ = Phase::chaining;
}

void Descent::move_chains(Space& space) {
  swarm_.move(*population_.proposal(), level_, 1.0, space);
  if (swarm_.memory() > memory_left_by_chains && swarm_.moves() < regime_.most_chain_moves()) {
    return;
  }

  chain_points_ += swarm_.points().size();
  population_.replace(swarm_.points(), level_, log_sum(population_.log_weights(level_)));
  swarm_.clear();
  chained_ = true;
  advance(space);
}

/// The newest points were drawn in no order, so the last are as good as any.
void Descent::note_landmarks(std::size_t count, const Space& space) {
  const Batch& points = population_.points();
  for (std::size_t back = 1; back <= std::min(count, points.size()); ++back) {
    const std::size_t row = points.size() - back;
    landmarks_.push_back(space.to_cube(points.positions.select({&row, 1}))[0],
                         points.log_likelihoods[row]);
  }
}

/// Climbs may stall all along a curved ridge, and the scout's weights of such peaks are rough. None
/// is missed where a draw from the density would have an ordinary weight.
void Descent::cover_reached_peaks(const LearnedDensity& proposal, double log_total,
                                  const Space& space) {
  constexpr double most_ordinary_weight = 10.0;
  Batch tops{Points(dimension_), {}};
  for (std::size_t peak = 0; peak < scout_.peaks().size(); ++peak) {
    const Batch top = scout_.summit(peak);
    tops.push_back(top.positions[0], top.log_likelihoods[0]);
  }

  const std::vector<double> log_ratios =
      space.log_ratios(proposal, space.from_cube(tops.positions).values());
  for (std::size_t peak = 0; peak < tops.size(); ++peak) {
    if (tops.log_likelihoods[peak] - log_ratios[peak] - log_total <
        std::log(most_ordinary_weight)) {
      scout_.cover(peak);
    }
  }
}

bool Descent::add_missed_peaks(LearnedDensity& proposal, const Batch& points,
                               std::vector<double> log_weights, Space& space) {
  cover_reached_peaks(proposal, log_sum(log_weights), space);
  const double log_evidence =
      log_sum(log_weights) - space.evaluator().model().prior().log_allowed_fraction();

  // A peak that rests on a few heavy points is as good as missed.
  const double most_share = std::max(least_share_of_new_peak / 2.0, 3.0 / points.size());
  log_weights = logarithms_of(capped_weights(std::move(log_weights), std::min(most_share, 0.1)));
  const std::vector<MissedPeak> missed = scout_.missed(space.to_cube(points.positions), log_weights,
                                                       log_evidence, least_share_of_new_peak);

  // Each peak gets about the share that favour_small_modes would give it.
  Random random(space.next_key());
  double total = std::sqrt(proposal.mode_count());
  for (const MissedPeak& peak : missed) {
    Points around(dimension_, 200 + 40 * dimension_);
    for (std::size_t row = 0; row < around.size(); ++row) {
      scout_.draw_near(peak.index, random, around[row]);
    }
    const double share = std::exp(0.5 * std::min(peak.log_share, 0.0));
    total += share;
    scout_.cover(peak.index);
    proposal.add_mode(space.from_cube(std::move(around)).values(), share / total);
  }
  return !missed.empty() && missed.front().log_share > std::log(least_share_worth_redrawing);
}

void Descent::learn_from(const LearnedDensity& proposal, const Batch& allowed, double trials,
                         const Space& space) {
  regime_.stop_following();
  population_.add_source(proposal, level_, space);
  population_.add_draws(allowed, trials, space);
}

double Descent::calls_left(const Space& space) const {
  if (finished()) {
    return 0.0;
  }

  // β grows by a steady factor from level to level, and about five more reach the summit.
  const double each = std::max(calls_per_level_, goal());
  const double to_cool = -std::log(level_.is_prior() ? 1e-3 : level_.beta);
  const double levels = std::max(to_cool / std::max(rise_per_level_, 0.02) + 5.0, 1.0);
  return levels * each + std::max(each - (space.calls() - calls_at_level_), 1.0 * pending_draws_);
}

Record Descent::save() const {
  Record state = level_.save();
  state.set_section("population", population_.save());
  state.set_section("swarm", swarm_.save());
  state.set_section("scout", scout_.save());
  if (summit_) {
    state.set_section("summit", summit_->save());
  }
  state.set_section("landmarks", landmarks_.save());
  state.set_section("regime", regime_.save());
  state.set("phase", static_cast<double>(phase_));
  state.set("pending_draws", pending_draws_);
  state.set("levels", levels_);
  state.set("fits_at_level", fits_at_level_);
  state.set("chained", chained_ ? 1.0 : 0.0);
  state.set("chain_points", chain_points_);
  state.set("rise_per_level", rise_per_level_);
  state.set("calls_per_level", calls_per_level_);
  state.set("calls_at_level", calls_at_level_);
  return state;
}

void Descent::restore(const Record& state) {
  level_ = Level::restore(state);
  population_.restore(state.section("population"));
  swarm_.restore(dimension_, state.section("swarm"));
  scout_.restore(state.section("scout"));
  summit_.reset();
  if (state.has("summit/log_evidence")) {
    summit_.emplace(state.section("summit"), dimension_);
  }
  landmarks_ = Batch::restore(dimension_, state.section("landmarks"));
  regime_.restore(state.section("regime"));
  phase_ = static_cast<Phase>(state.count("phase"));
  pending_draws_ = state.count("pending_draws");
  levels_ = state.count("levels");
  fits_at_level_ = state.count("fits_at_level");
  chained_ = state.count("chained") != 0;
  chain_points_ = state.number("chain_points");
  rise_per_level_ = state.number("rise_per_level");
  calls_per_level_ = state.number("calls_per_level");
  calls_at_level_ = state.number("calls_at_level");
}

}  // namespace ptnest::nested
