#include "engine/samplers/nested/learned/learned_sampler.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "engine/base/warning.hpp"
#include "engine/numerics/log_sum.hpp"
#include "engine/samplers/common/resample.hpp"
#include "engine/samplers/nested/learned/descent.hpp"
#include "engine/samplers/nested/learned/harvest.hpp"
#include "engine/samplers/nested/outcome.hpp"

namespace ptnest::nested {
namespace {

/// With no goal given, a run ends with this many effective samples for each live point, or with one
/// for each if those have cost as much as all that went before.
constexpr double usual_samples_per_live_point = 4.0;
constexpr double usual_evidence_error = 0.1;

// Effective samples for each draw. Below the first a better fit is tried, and below the second
// chains. Chains are made longer below the third.
constexpr double yield_worth_refitting = 0.15;
constexpr double yield_worth_bridging = 0.01;
constexpr double yield_worth_lengthening = 0.12;

constexpr std::size_t draws_worth_showing = 1024;
constexpr std::size_t most_refits = 4;
constexpr std::size_t most_harvests_for_peaks = 7;
constexpr std::size_t first_bridge_moves = 16;
constexpr std::size_t most_bridge_moves = 4096;

/// As a rule this holds all the draws between two fits, which are about a quarter as many.
constexpr std::size_t usual_draws_in_step = 4096;

/// Beyond this, fits are worth dividing over the ranks.
constexpr std::size_t most_dimensions_for_one_trainer = 32;

std::size_t draws_in_step(const NestedOptions& options) {
  return options.batch > 0 ? options.batch : std::max(usual_draws_in_step, 4 * options.slots);
}

class LearnedSampler final : public Sampler {
 public:
  LearnedSampler(Model& model, const NestedOptions& options, RunKey key, const Ranks& ranks)
      : options_(options),
        key_(key),
        space_(model, key, ranks, options.slots),
        descent_(model.prior(), options.live_points, batch(), options.scout) {}

  bool finished() const override { return finished_; }

  void step() override {
    if (!harvest_) {
      descent_.step(space_);
      if (descent_.finished()) {
        start_harvest(descent_.final_density(space_), 0);
      }
      return;
    }

    const std::size_t count = space_.filled_up(std::min(pending_draws_, batch()));
    pending_draws_ -= std::min(harvest_->step(count, space_), pending_draws_);
    if (pending_draws_ == 0) {
      review(*harvest_);
    }
  }

  Progress progress() const override;
  Record save() const override;
  void restore(const Record& state) override;
  Result result() const override { return result_so_far().value(); }
  std::optional<Result> result_so_far() const override;

 private:
  std::size_t batch() const { return draws_in_step(options_); }

  double wanted_samples() const;
  double shortfall(const Harvest& harvest) const;
  void start_harvest(LearnedDensity proposal, std::size_t bridge_moves);
  void review(const Harvest& harvest);
  void add_warnings(Result& result) const;

  NestedOptions options_;
  RunKey key_;
  Space space_;
  Descent descent_;
  std::optional<Harvest> harvest_;

  std::size_t harvests_ = 0;
  std::size_t pending_draws_ = 0;
  double calls_before_harvest_ = 0.0;
  double shortfall_ = 1.0;  // At the last review.
  bool finished_ = false;
};

/// Fewer than one for each live point would not show how the weights scatter.
double LearnedSampler::wanted_samples() const {
  const double live = options_.live_points;
  if (options_.has_goal()) {
    return std::max(options_.effective_samples, live);
  }
  const bool is_dear = harvest_ && space_.calls() > 2.0 * calls_before_harvest_;
  return is_dear ? live : usual_samples_per_live_point * live;
}

/// The factor by which the draws must grow to meet the goals.
double LearnedSampler::shortfall(const Harvest& harvest) const {
  const std::vector<double> log_weights = harvest.log_weights();
  const double error = weigh_draws(log_weights, harvest.trials()).error;
  const double wanted_error =
      options_.evidence_error > 0.0 ? options_.evidence_error : usual_evidence_error;
  return std::isfinite(error) ? std::max(wanted_samples() / effective_sample_size(log_weights),
                                         std::pow(error / wanted_error, 2))
                              : 1e6;
}

void LearnedSampler::start_harvest(LearnedDensity proposal, std::size_t bridge_moves) {
  harvest_.emplace(std::move(proposal), bridge_moves, space_.dimension());
  calls_before_harvest_ = space_.calls();

  // Each try at a better fit has twice the draws of the last to learn from.
  const double first = std::min(wanted_samples(), descent_.goal());
  pending_draws_ = static_cast<std::size_t>(
      bridge_moves > 0 ? options_.live_points : std::ldexp(first, static_cast<int>(harvests_)));
  shortfall_ = 1.0;
  ++harvests_;
}

void LearnedSampler::review(const Harvest& harvest) {
  shortfall_ = shortfall(harvest);
  if (shortfall_ <= 1.0) {
    LearnedDensity widened = harvest.proposal();
    finished_ =
        harvests_ >= most_harvests_for_peaks ||
        !descent_.add_missed_peaks(widened, harvest.points(), harvest.log_weights(), space_);
    if (!finished_) {
      start_harvest(std::move(widened), harvest.bridge_moves());
    }
    return;
  }

  const double yield = harvest.points().size() == 0
                           ? 0.0
                           : effective_sample_size(harvest.log_weights()) / harvest.trials();
  const std::size_t moves = harvest.bridge_moves();
  const bool is_early = shortfall_ > 3.0;
  const bool may_refit = moves == 0 && harvests_ <= most_refits;
  const bool should_bridge =
      moves > 0 ? yield < yield_worth_lengthening
                : yield < yield_worth_bridging && (descent_.ended_in_chains() || !may_refit);

  if (is_early && should_bridge && moves < most_bridge_moves) {
    start_harvest(harvest.proposal(), std::max(4 * moves, first_bridge_moves));
  } else if (is_early && may_refit && yield < yield_worth_refitting) {
    descent_.learn_from(harvest.proposal(), harvest.points(), harvest.trials(), space_);
    start_harvest(descent_.final_density(space_), 0);
  } else if (yield < yield_worth_bridging && moves == most_bridge_moves) {
    finished_ = true;  // More draws would only find heavier weights.
  } else {
    const double growth = std::clamp(1.02 * shortfall_ - 1.0, 0.03, 1.0);
    pending_draws_ = static_cast<std::size_t>(std::ceil(growth * harvest.trials()));
  }
}

void LearnedSampler::add_warnings(Result& result) const {
  if (finished_ && (shortfall_ > 1.0 || descent_.stalled())) {
    warn(result, "not-converging",
         fmt::format("The run did not converge: no learned density came near the posterior, and it "
                     "ended with {:.0f} effective samples. The evidence may be wrong by more than "
                     "its error. Choose parameters that are less tangled, or use --method slice.",
                     result.effective_samples));
  }
}

std::optional<Result> LearnedSampler::result_so_far() const {
  const bool is_harvested =
      harvest_ && (finished_ || harvest_->points().size() >= draws_worth_showing);
  const Batch& points = is_harvested ? harvest_->points() : descent_.population().points();
  if (points.size() == 0) {
    return std::nullopt;
  }
  const std::vector<double> log_weights =
      is_harvested ? harvest_->log_weights()
                   : descent_.population().log_weights(Level::posterior());

  const Evaluator& evaluator = space_.evaluator();
  const std::vector<std::size_t> order = sorted_order(points.log_likelihoods);
  const Points positions = space_.to_cube(points.positions.select(order));
  Result result = evaluator.start_result();
  result.samples.values = evaluator.parameters_of(positions).values();
  result.samples.log_likelihood = pick(points.log_likelihoods, order);
  result.samples.log_weight = pick(log_weights, order);
  normalise_log_weights(result.samples.log_weight);
  result.effective_samples = effective_sample_size(result.samples.log_weight);

  result.bayes_factor = weigh_draws(log_weights, is_harvested ? harvest_->trials() : infinity);
  result.bayes_factor.log_value -= evaluator.model().prior().log_allowed_fraction();
  result.runs = {{key_.seed, key_.run, result.bayes_factor}};
  complete_weighted_result(result);

  result.diagnostics.set("live_points", options_.live_points);
  result.diagnostics.set("passes", 1.0);
  result.diagnostics.set("chain_points", descent_.chain_points());
  result.diagnostics.set("learned/levels", descent_.levels());
  if (is_harvested) {
    result.diagnostics.set("learned/final_draws", harvest_->trials());
    result.diagnostics.set("learned/bridge_moves", harvest_->bridge_moves());
    descent_.scout().report(positions, evaluator, "Raise --live-points.", result);
  }
  add_warnings(result);
  evaluator.finish_result(positions, result);
  return result;
}

Progress LearnedSampler::progress() const {
  Progress progress{"nested", space_.evaluator().calls(), {}, {}};
  double left = descent_.calls_left(space_) + 2.0 * wanted_samples();
  if (descent_.is_scouting()) {
    progress.phase = "scouting";
  }
  if (harvest_) {
    const double moves = harvest_->bridge_moves();
    progress.phase = moves < 1000.0 ? "weighing" : "weighing (not converging)";
    const double planned = (harvest_->trials() + pending_draws_) * (moves + 1.0);
    left = std::max(
        planned * std::max(0.5 * shortfall_, 1.0) - (space_.calls() - calls_before_harvest_),
        1.0 * pending_draws_);
    if (harvest_->points().size() > 0 && pending_draws_ < draws_worth_showing) {
      progress.log_bayes_factor = log_sum(harvest_->log_weights()) -
                                  space_.evaluator().model().prior().log_allowed_fraction();
    }
  }
  progress.fraction_done = space_.calls() / (space_.calls() + left + 1.0);
  return progress;
}

Record LearnedSampler::save() const {
  Record state;
  state.set_section("space", space_.save());
  state.set_section("descent", descent_.save());
  if (harvest_) {
    state.set_section("harvest", harvest_->save());
  }
  state.set("harvests", harvests_);
  state.set("pending_draws", pending_draws_);
  state.set("calls_before_harvest", calls_before_harvest_);
  state.set("shortfall", shortfall_);
  state.set("finished", finished_ ? 1.0 : 0.0);
  return state;
}

void LearnedSampler::restore(const Record& state) {
  space_.restore(state.section("space"));
  descent_.restore(state.section("descent"));
  harvests_ = state.count("harvests");
  harvest_.reset();
  if (harvests_ > 0) {
    harvest_.emplace(state.section("harvest"), space_.dimension());
  }
  pending_draws_ = state.count("pending_draws");
  calls_before_harvest_ = state.number("calls_before_harvest");
  shortfall_ = state.number("shortfall");
  finished_ = state.count("finished") != 0;
}

}  // namespace

std::unique_ptr<Sampler> make_learned_sampler(Model& model, const NestedOptions& options,
                                              RunKey key, const Ranks& ranks) {
  options.validate(model.prior().dimension());
  return std::make_unique<LearnedSampler>(model, options, key, ranks);
}

Demand demand_of_learning(const Model& model, const NestedOptions& options) {
  const double points = std::max(10.0 * options.live_points, options.effective_samples);
  return {options.slots > 0 ? options.slots : usual_draws_in_step / 4,
          3.0 * sizeof(double) * (model.prior().size() + 3.0) * points, 3e-6,
          model.prior().dimension() <= most_dimensions_for_one_trainer};
}

bool is_learned_state(const Record& state) {
  return state.has("harvests");
}

}  // namespace ptnest::nested
