#include "engine/samplers/nested/sampler.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/base/warning.hpp"
#include "engine/numerics/log_sum.hpp"
#include "engine/samplers/common/resample.hpp"
#include "engine/samplers/common/scout.hpp"
#include "engine/samplers/nested/allowed_share.hpp"
#include "engine/samplers/nested/evidence.hpp"
#include "engine/samplers/nested/outcome.hpp"
#include "engine/samplers/nested/search.hpp"

namespace ptnest::nested {
namespace {

/// To measure a plateau that holds nearly all points, the live points may grow this many times.
constexpr std::size_t most_growth_on_plateau = 50;

constexpr std::size_t most_passes = 6;

/// The scout may add this share to the run's calls.
constexpr double scout_share_of_calls = 0.025;

/// A bound fitted to N points is uncertain by about the share of this many of them.
constexpr double bound_error_points = 3.0;

constexpr double seconds_worth_wide_rounds = 1e-3;

/// About a tenth of the live points, and where it can be a multiple of a node's usual core counts.
std::size_t default_batch(std::size_t live_points) {
  const std::size_t tenth = live_points / 10;
  return tenth < 80 ? tenth : (tenth + 16) / 32 * 32;
}

class NestedSampler final : public Sampler {
 public:
  NestedSampler(Model& model, const NestedOptions& options, std::unique_ptr<ChainMove> move,
                RunKey key, Ranks ranks)
      : options_(options),
        key_(key),
        ranks_(std::move(ranks)),
        evaluator_(model),
        pool_(model.prior().dimension()),
        search_(model, options, std::move(move)),
        scout_(model.prior()),
        target_live_(options.live_points) {}

  bool finished() const override { return finished_; }

  void step() override {
    if (scout_.started()) {
      scout_.step({key_, round_++, evaluator_, ranks_});
      finished_ = scout_.finished();
      return;
    }
    const std::size_t wanted = retire();

    const Round round{{key_, round_++, evaluator_, ranks_}, pool_.contour()};
    const Arrivals arrivals = search_.find(wanted, pool_, round);
    insertions_.add(pool_.live_log_likelihoods(), arrivals.batch.log_likelihoods);
    pool_.add(arrivals.batch, arrivals.from_bound);

    if (std::isinf(pool_.contour())) {
      weigh_prior();
    }
    if (pass_is_over() && !start_next_pass()) {
      finished_ = !start_scout();
    }
  }

  Progress progress() const override;
  Record save() const override;
  void restore(const Record& state) override;
  Result result() const override;
  std::optional<Result> result_so_far() const override;

 private:
  std::size_t batch() const {
    return options_.batch > 0 ? options_.batch * target_live_ / options_.live_points
                              : default_batch(target_live_);
  }

  bool may_grow() const { return pool_.live_count() < most_growth_on_plateau * target_live_; }

  std::size_t retire();
  void raise_contour(std::size_t dying);
  void weigh_prior();
  double log_unsettled_share() const;
  bool pass_is_over() const;
  bool start_next_pass();
  bool start_scout();
  History history(Points& positions) const;

  NestedOptions options_;
  RunKey key_;
  Ranks ranks_;
  Evaluator evaluator_;
  Pool pool_;
  Search search_;
  InsertionTest insertions_;
  Scout scout_;

  std::size_t round_ = 0;
  std::size_t pass_ = 0;
  std::size_t target_live_;
  double last_contour_ = infinity;  // Where a later pass ends.
  bool finished_ = false;

  // Running figures of the first pass, for its stopping rule.
  double log_volume_ = 0.0;
  double log_dead_evidence_ = -infinity;
};

/// Retires the lowest live points, and returns how many new ones to look for.
std::size_t NestedSampler::retire() {
  const std::vector<double>& live = pool_.live_log_likelihoods();
  const std::size_t survivors = target_live_ - batch();

  if (live.size() > survivors) {
    // Tied points die together, and only once all below them are dead.
    const auto [first, last] =
        std::equal_range(live.begin(), live.end(), live[live.size() - survivors - 1]);
    const std::size_t above = live.end() - last;
    if (above >= target_live_ / 4 || (first == live.begin() && above > 0 && !may_grow())) {
      raise_contour(last - live.begin());
    } else if (first != live.begin()) {
      raise_contour(first - live.begin());
    } else {
      return target_live_;
    }
  }

  // The first draws come all at once. After that a round stays short, even while the pool grows.
  const std::size_t missing = target_live_ - std::min(target_live_, pool_.live_count());
  return std::isinf(pool_.contour()) ? missing : std::clamp(missing, batch() / 2 + 1, 2 * batch());
}

void NestedSampler::raise_contour(std::size_t dying) {
  const std::vector<double>& live = pool_.live_log_likelihoods();
  const double count = live.size();
  const double log_factor = std::log((count - dying + 0.5) / (count + 0.5));

  if (pass_ == 0) {
    const double log_gained = log_sum(std::span(live).first(dying)) + log_volume_ - std::log(count);
    log_dead_evidence_ = log_add(log_dead_evidence_, log_gained);
    log_volume_ += log_factor;
  }
  search_.shrink(log_factor);
  pool_.set_contour(live[dying - 1]);
}

void NestedSampler::weigh_prior() {
  const double draws = search_.rounds().prior_trials();
  const double allowed = pool_.live_count();
  check_allowed_share(draws, allowed, evaluator_);
  log_volume_ = std::log((allowed + 0.5) / (draws + 0.5));
}

/// How far Z could be changed by where in the live points' range the rest of the volume lies.
double NestedSampler::log_unsettled_share() const {
  const std::vector<double>& live = pool_.live_log_likelihoods();
  const double log_spread = live.back() + std::log(-std::expm1(live.front() - live.back()));
  return log_spread + log_volume_ - log_add(log_dead_evidence_, live.front() + log_volume_);
}

bool NestedSampler::pass_is_over() const {
  const std::vector<double>& live = pool_.live_log_likelihoods();
  if (live.size() <= target_live_ - batch()) {
    return false;
  }
  if (live.front() == live.back()) {
    return !std::isinf(pool_.contour()) || !may_grow();
  }
  return pass_ == 0 ? log_unsettled_share() < std::log(options_.tolerance)
                    : live.front() >= last_contour_;
}

/// Goes back, with as many live points as the goals need. Effective samples and the importance
/// estimate gain from points in the posterior alone, and the shrinkage estimate all the way down.
bool NestedSampler::start_next_pass() {
  if (!options_.has_goal() || pass_ + 1 == most_passes) {
    return false;
  }
  Points positions;
  const History sorted = history(positions);
  const Integral integral = integrate(sorted);
  const double excess_variance =
      options_.evidence_error > 0.0
          ? std::pow(integral.evidence().error / options_.evidence_error, 2)
          : 0.0;
  const double shortfall = std::max(
      options_.effective_samples / effective_sample_size(integral.log_weights), excess_variance);
  if (shortfall <= 1.0) {
    return false;
  }

  // The points before the start keep their large weights, so their share must be small.
  const double growth = std::min(1.2 * shortfall, 100.0);
  std::size_t start = 0;
  std::size_t end = 0;
  double gathered = 0.0;
  for (; end + 1 < integral.log_weights.size() && gathered < 0.9; ++end) {
    gathered += std::exp(integral.log_weights[end]);
    start += gathered < 0.02 / growth ? 1 : 0;
  }

  if (excess_variance > 1.0 && !integral.uses_importance) {
    start = 0;
  }

  // The contour goes just below a likelihood, so that a plateau there is live again.
  const std::vector<double>& log_likelihoods = sorted.log_likelihoods;
  start = std::lower_bound(log_likelihoods.begin(), log_likelihoods.end(), log_likelihoods[start]) -
          log_likelihoods.begin();
  pool_.set_contour(start == 0 ? -infinity : log_likelihoods[start - 1]);
  search_.restart(integral.log_volumes[start]);
  last_contour_ = log_likelihoods[end];
  target_live_ = static_cast<std::size_t>(growth * target_live_);
  ++pass_;
  return true;
}

bool NestedSampler::start_scout() {
  if (!options_.scout) {
    return false;
  }

  // The pool begins with its draws from the prior.
  constexpr std::size_t most_early = 1000;
  constexpr std::size_t most_later = 250;
  const std::size_t count = pool_.positions().size();
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < count; row += row < most_early ? 1 : 1 + count / most_later) {
    rows.push_back(row);
  }

  const double least_calls = 3.0 * calls_to_measure_peak(pool_.positions().width());
  scout_.start({pool_.positions().select(rows), pick(pool_.log_likelihoods(), rows)},
               std::max(scout_share_of_calls * evaluator_.calls(), least_calls));
  return true;
}

/// Also gives the points' positions in the history's order.
History NestedSampler::history(Points& positions) const {
  const Estimator estimator = options_.constant_efficiency > 0.0 ? Estimator::importance
                              : options_.importance              ? Estimator::more_precise
                                                                 : Estimator::shrinkage;
  History history{pool_.log_likelihoods(),
                  pool_.births(),
                  pool_.log_importance_factors(),
                  search_.rounds(),
                  evaluator_.model().prior().log_allowed_fraction(),
                  estimator,
                  bound_error_points / options_.live_points};
  positions = pool_.positions().select(history.sort());
  search_.correct_for_shrinkage(positions, history);
  return history;
}

Result NestedSampler::result() const {
  Points positions;
  const History sorted = history(positions);

  Result result = evaluator_.start_result();
  result.samples.values = evaluator_.parameters_of(positions).values();
  complete_result(sorted, insertions_, result);
  search_.report(result);
  scout_.report(positions, evaluator_, "Use --method learned, which takes such peaks in.", result);
  result.runs = {{key_.seed, key_.run, result.bayes_factor}};
  result.diagnostics.set("live_points", options_.live_points);
  result.diagnostics.set("passes", pass_ + 1);
  if (finished_ && options_.evidence_error > 0.0 &&
      result.bayes_factor.error > options_.evidence_error) {
    warn(result, "large-error",
         "The goal for the error of ln Z was not reached. Raise --live-points.");
  }
  if (finished_ && result.effective_samples < options_.effective_samples) {
    warn(result, "few-samples",
         "The target number of effective samples was not reached. Raise --live-points.");
  }
  evaluator_.finish_result(positions, result);
  return result;
}

/// The live points stand for all that lies within the contour, as they do at the end.
std::optional<Result> NestedSampler::result_so_far() const {
  return pool_.live_count() > 1 ? std::optional(result()) : std::nullopt;
}

Progress NestedSampler::progress() const {
  Progress progress{pass_ == 0 ? "nested" : "adding samples", evaluator_.calls(), {}, {}};
  const std::vector<double>& live = pool_.live_log_likelihoods();
  if (pass_ > 0 || live.empty()) {
    return progress;
  }

  const double log_live_evidence = log_sum(live) + log_volume_ - std::log(live.size());
  progress.log_bayes_factor = log_add(log_dead_evidence_, log_live_evidence);

  // Near a Gaussian peak, ln L lies a depth of D/2 below the top when the bulk is reached, and that
  // depth falls by a factor e for every D/2 of ln volume. The live points' spread gives the depth.
  const double half = 0.5 * pool_.positions().width();
  const double depth = (live[live.size() / 2] - live.front()) / -std::expm1(-std::log(2.0) / half);
  const double to_bulk = half * std::log(std::max(depth / half, 1.0));
  const double after_bulk = -std::log(options_.tolerance) + 3.0 * std::sqrt(half);
  const double left =
      to_bulk + std::clamp(log_unsettled_share() - std::log(options_.tolerance), 0.0, after_bulk);
  progress.fraction_done = -log_volume_ / (left - log_volume_ + 1e-9);
  return progress;
}

Record NestedSampler::save() const {
  Record state;
  state.set_section("evaluator", evaluator_.save());
  state.set_section("pool", pool_.save());
  state.set_section("search", search_.save());
  state.set_section("insertion", insertions_.save());
  if (options_.scout) {
    state.set_section("scout", scout_.save());
  }
  state.set("round", round_);
  state.set("pass", pass_);
  state.set("target_live", target_live_);
  state.set("last_contour", last_contour_);
  state.set("finished", finished_ ? 1.0 : 0.0);
  state.set("log_volume", log_volume_);
  state.set("log_dead_evidence", log_dead_evidence_);
  return state;
}

void NestedSampler::restore(const Record& state) {
  evaluator_.restore(state.section("evaluator"));
  pool_.restore(state.section("pool"));
  search_.restore(state.section("search"));
  insertions_ = {};
  insertions_.merge(state.section("insertion"));

  // A run of format version 1 ends as it would have, without the scout.
  if (state.has("scout/waves")) {
    scout_.restore(state.section("scout"));
  } else {
    options_.scout = false;
  }
  round_ = state.count("round");
  pass_ = state.count("pass");
  target_live_ = state.count("target_live");
  last_contour_ = state.number("last_contour");
  finished_ = state.count("finished") != 0;
  log_volume_ = state.number("log_volume");
  log_dead_evidence_ = state.number("log_dead_evidence");
}

NestedOptions with_enough_points(const Model& model, const NestedOptions& options) {
  // No further pass lessens the bounds' own error, so it must start out well below the goal.
  NestedOptions chosen = options;
  if (options.evidence_error > 0.0 && options.importance) {
    const double needed = std::min(2.0 * bound_error_points / options.evidence_error, 1e6);
    chosen.live_points = std::max(options.live_points, static_cast<std::size_t>(needed));
  }

  // Dear calls are as a rule made on many ranks, and each waits at the end of every round.
  // Retiring more than a quarter would leave small modes too few points.
  if (options.batch == 0 && chosen.live_points >= 500 &&
      options.call_seconds.value_or(model.call_seconds()) >= seconds_worth_wide_rounds) {
    chosen.batch = (chosen.live_points / 4 + 16) / 32 * 32;
  }
  if (options.batch == 0 &&
      options.slots > std::max(chosen.batch, default_batch(chosen.live_points))) {
    chosen.batch = options.slots;
    chosen.live_points = std::max(chosen.live_points, 2 * options.slots);
  }
  return chosen;
}

}  // namespace

std::unique_ptr<ChainMove> choose_move(const Model& model, const NestedOptions& options) {
  switch (options.method) {
    case NestedMethod::walk:
      return make_walk_move();
    case NestedMethod::ensemble:
      return make_ensemble_move(model, options.proposals);
    default:
      return make_slice_move(model);
  }
}

std::unique_ptr<Sampler> make_sampler(Model& model, const NestedOptions& options,
                                      std::unique_ptr<ChainMove> move, RunKey key,
                                      const Ranks& ranks) {
  options.validate(model.prior().dimension());
  return std::make_unique<NestedSampler>(model, with_enough_points(model, options), std::move(move),
                                         key, ranks);
}

Demand demand_of_live_points(const Model& model, const NestedOptions& options) {
  const NestedOptions chosen = with_enough_points(model, options);
  const double width = model.prior().size();

  // Each point is held in the pool, in its history and in the result.
  const double points =
      std::max(chosen.live_points * (1.0 - std::log(options.tolerance)), options.effective_samples);
  return {chosen.batch > 0 ? chosen.batch : default_batch(chosen.live_points),
          3.0 * sizeof(double) * (width + 3.0) * points, 0.5e-6,
          options.method == NestedMethod::ellipsoids};
}

}  // namespace ptnest::nested
