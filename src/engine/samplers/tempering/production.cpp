#include "engine/samplers/tempering/production.hpp"

#include <algorithm>
#include <cmath>

#include "engine/samplers/common/modes.hpp"
#include "engine/samplers/tempering/report.hpp"

namespace ptnest::tempering {
namespace {

constexpr std::size_t sweeps_before_first_check = 160;

// What a run must reach, besides its target of effective samples.
constexpr double autocorrelation_times = 40.0;
constexpr double round_trips_per_walker = 2.0;

/// Where a fitted reference is too low, walkers arrive seldom and stay long, and a short run that
/// has met none of that looks well mixed. So unless swaps show a close fit, jumps need this
/// many sweeps, divided by the rungs, since each further rung is another way in and out.
constexpr double sweeps_with_loose_reference = 6144.0;
constexpr double swap_rate_of_close_reference = 0.7;

// A run is slow if a sample takes this many sweeps, and it needs this many times its length.
constexpr double slow_autocorrelation = 6.0;
constexpr double longest_wait = 4.0;

std::size_t chain_capacity(const TemperingOptions& options) {
  return std::max<std::size_t>(1024, 6.0 * options.effective_samples / options.walkers);
}

const Frame& cold_frame(const Ladder& ladder) {
  return ladder.rungs.back().guide->geometry.frame();
}

}  // namespace

Production::Production(const Ladder& ladder, const TemperingOptions& options, std::size_t moves)
    : target_samples_(options.sweeps > 0 ? 0.0 : options.effective_samples),
      target_error_(options.evidence_error),
      fixed_length_(options.sweeps > 0),
      last_sweep_(fixed_length_ ? options.sweeps : options.max_sweeps),
      sums_(ladder.betas(), ladder.columns(), ladder.rungs.front().is_fitted),
      chains_(ladder.walkers.positions.width(), ladder.columns(), chain_capacity(options)),
      swaps_(ladder.rungs.size()),
      cold_proposed_(moves),
      cold_accepted_(moves) {}

/// Warm-up has a fixed length, so what it left unsettled is dropped here: about the first fifth.
std::size_t Production::skipped_sweeps() const {
  return fixed_length_ ? 0 : sums_.sweeps() / sums_.epoch_sweeps() / 5 * sums_.epoch_sweeps();
}

void Production::advance(Ladder& ladder, const Step& step) {
  Sweeps sweeps = sweep(ladder, step, false);
  sums_.add(sweeps.levels);
  chains_.add(sweeps);
  swaps_.add(sweeps.swaps);
  for (std::size_t move = 0; move < step.repertoire.size(); ++move) {
    cold_proposed_[move] += sweeps.moves.proposed(ladder.rungs.size() - 1, move);
    cold_accepted_[move] += sweeps.moves.accepted(ladder.rungs.size() - 1, move);
  }

  const std::size_t made = sums_.sweeps();
  is_slow_ = false;
  if (fixed_length_) {
    fraction_done_ = static_cast<double>(made) / last_sweep_;
  } else if (made >= sweeps_before_first_check && made % (2 * sums_.epoch_sweeps()) == 0) {
    check_goals(ladder, step.repertoire);
  }
}

std::optional<double> Production::forecast() const {
  if (fixed_length_) {
    return last_sweep_;
  }
  if (checked_at_ == 0) {
    return std::nullopt;
  }
  return std::min<double>(checked_at_ / std::max(fraction_done_, 1e-9), last_sweep_);
}

bool Production::is_falling_short() const {
  return !fixed_length_ && checked_at_ > 0 && fraction_done_ < 1.0 &&
         fraction_done_ * last_sweep_ <= checked_at_ && 8 * checked_at_ >= last_sweep_;
}

/// The fraction done is the share reached of the requirement that is furthest off. Each grows with
/// the run's length.
void Production::check_goals(const Ladder& ladder, const Repertoire& repertoire) {
  const std::size_t skipped = skipped_sweeps();
  const Mixing mixing = chains_.mixing(cold_frame(ladder), skipped);
  const double slowest = std::ranges::max(mixing.autocorrelation_sweeps);
  const std::vector<double>& samples = mixing.effective_samples;
  fraction_done_ = std::min(
      (sums_.sweeps() - skipped) / (autocorrelation_times * slowest),
      *std::min_element(samples.begin(), samples.end() - 1) / std::max(target_samples_, 1.0));

  if (ladder.rungs.size() > 1) {
    const double error = sums_.estimate(skipped).stepping_stones.monte_carlo_error;
    fraction_done_ = std::min({
        fraction_done_,
        swaps_.round_trips() / (round_trips_per_walker * ladder.columns()),
        std::isfinite(error) ? std::pow(target_error_ / (error + 1e-9), 2) : 0.0,
    });
  }
  checked_at_ = sums_.sweeps();
  is_slow_ = slowest > slow_autocorrelation && forecast() > longest_wait * checked_at_;

  const bool only_jumps = repertoire.size() == repertoire.jump_count;
  if (only_jumps && ladder.rungs.size() > 1 && ladder.rungs.front().is_fitted &&
      std::ranges::min(swaps_.acceptance_rates()) < swap_rate_of_close_reference) {
    const double needed =
        std::min<double>(sweeps_with_loose_reference / ladder.rungs.size(), last_sweep_);
    fraction_done_ = std::min(fraction_done_, checked_at_ / needed);
  }
}

std::optional<double> Production::log_evidence() const {
  if (sums_.sweeps() == 0 || swaps_.acceptance_rates().empty()) {
    return std::nullopt;
  }
  return sums_.estimate(skipped_sweeps()).stepping_stones.log_value;
}

Result Production::result(const Ladder& ladder, const Repertoire& repertoire,
                          const Evaluator& evaluator, double highest_log_likelihood) const {
  const std::size_t skipped = skipped_sweeps();
  const Batch samples = chains_.samples(skipped);
  Result result = evaluator.start_result();
  result.samples.values = evaluator.parameters_of(samples.positions).values();
  result.samples.log_likelihood = samples.log_likelihoods;
  result.samples.log_weight.assign(samples.size(), -std::log(samples.size()));

  report({.evidence = sums_.estimate(skipped),
          .mixing = chains_.mixing(cold_frame(ladder), skipped),
          .betas = ladder.betas(),
          .swap_rates = swaps_.acceptance_rates(),
          .round_trips = swaps_.round_trips(),
          .walkers = static_cast<double>(ladder.columns()),
          .kept_sweeps = static_cast<double>(sums_.sweeps() - skipped),
          .highest_log_likelihood = highest_log_likelihood,
          .target_samples = target_samples_,
          .target_error = fixed_length_ ? infinity : target_error_,
          .is_fitted = ladder.rungs.front().is_fitted,
          .has_ended = finished(),
          .is_falling_short = is_falling_short()},
         evaluator.model().prior().log_allowed_fraction(), result);
  record_modes(result);

  std::vector<std::string> names;
  std::vector<double> rates;
  for (std::size_t move = 0; move < repertoire.size(); ++move) {
    names.push_back(repertoire.moves[move]->name());
    rates.push_back(cold_accepted_[move] / std::max(cold_proposed_[move], 1.0));
  }
  result.diagnostics.set("moves/name", names);
  result.diagnostics.set("moves/proposed", cold_proposed_);
  result.diagnostics.set("moves/acceptance", rates);
  result.diagnostics.set("final_walkers", ladder.walkers.positions.values());
  evaluator.finish_result(samples.positions, result);
  return result;
}

Record Production::save() const {
  Record state;
  state.set_section("sums", sums_.save());
  state.set_section("chains", chains_.save());
  state.set("swaps", swaps_.counts());
  state.set("cold_proposed", cold_proposed_);
  state.set("cold_accepted", cold_accepted_);
  state.set("fraction_done", fraction_done_);
  state.set("checked_at", checked_at_);
  return state;
}

void Production::restore(const Ladder& ladder, const Record& state) {
  sums_ = EvidenceSums(ladder.betas(), ladder.columns(), state.section("sums"));
  chains_.restore(state.section("chains"));
  swaps_ = SwapTally(state.numbers("swaps"));
  cold_proposed_ = state.numbers("cold_proposed");
  cold_accepted_ = state.numbers("cold_accepted");
  fraction_done_ = state.number("fraction_done");
  checked_at_ = state.has("checked_at") ? state.count("checked_at") : 0;
}

}  // namespace ptnest::tempering
