#include "engine/samplers/nested/learned/level.hpp"

#include <cmath>
#include <functional>
#include <numeric>

#include "engine/density/columns.hpp"
#include "engine/numerics/log_sum.hpp"
#include "engine/samplers/common/resample.hpp"

namespace ptnest::nested {
namespace {

/// Of the weight above the median, this share stays above a new contour.
constexpr double share_above_contour = 0.04;

constexpr double least_beta = 1e-305;
constexpr double most_rise_beyond_posterior = 100.0;
constexpr int bisections = 18;

/// The highest contour that leaves enough points above it. Taking the share among the points above
/// the median lets it rise from a plateau that holds nearly all of them.
double candidate_contour(std::span<const double> log_likelihoods, std::span<const double> weights) {
  const std::vector<std::size_t> order = sorted_order(log_likelihoods);
  auto median = order.begin();
  for (double below = weights[*median]; below < 0.5 && median + 1 != order.end();) {
    below += weights[*++median];
  }

  const auto upper = std::find_if(median, order.end(), [&](std::size_t point) {
    return log_likelihoods[point] > log_likelihoods[*median];
  });
  double left = 0.0;
  for (auto point = upper; point != order.end(); ++point) {
    left += share_above_contour * weights[*point];
  }

  auto top = order.end() - 1;
  for (; top > upper && left > weights[*top]; --top) {
    left -= weights[*top];
  }
  return log_likelihoods[*top];
}

/// The last value from `good` towards `bad` that `passes`.
double last_passing(double good, double bad, const std::function<bool(double)>& passes) {
  for (int step = 0; step < bisections; ++step) {
    const double middle = 0.5 * good + 0.5 * bad;
    (passes(middle) ? good : bad) = middle;
  }
  return good;
}

}  // namespace

Record Level::save() const {
  Record state;
  state.set("beta", beta);
  state.set("contour", contour);
  return state;
}

Level Level::restore(const Record& state) {
  return {state.number("beta"), state.number("contour")};
}

Level next_level(const Level& present, std::span<const double> log_likelihoods,
                 std::span<const double> weights, double share) {
  const double effective = effective_count(weights);
  std::vector<double> factors(weights.size());
  const auto keeps_enough = [&](const Level& level) {
    std::ranges::transform(log_likelihoods, factors.begin(), [&](double value) {
      return level.log_height(value) - present.log_height(value);
    });
    const double top = std::ranges::max(factors);
    std::ranges::transform(factors, factors.begin(), [&](double factor) { return factor - top; });
    density::exponentiate(factors);

    // The first sum of squares is that of the points at hand, and the second of ideal ones.
    double sum = 0.0;
    double squares = 0.0;
    double ideal_squares = 0.0;
    for (std::size_t i = 0; i < factors.size(); ++i) {
      const double weight = weights[i] * factors[i];
      sum += weight;
      squares += weight * weight;
      ideal_squares += weight * factors[i];
    }
    return sum * sum > share * std::max(squares * effective, ideal_squares);
  };

  const bool has_arrived = present.is_posterior() || present.is_beyond_posterior();
  if (!has_arrived && keeps_enough(Level::posterior())) {
    return Level::posterior();
  }

  // In many dimensions ln L spreads so widely that a contour at a fixed share would come to rest.
  if (!has_arrived && present.beta == 1.0) {
    const auto passes = [&](double higher) { return keeps_enough({1.0, higher}); };
    const double highest = std::max(std::ranges::max(log_likelihoods), present.contour);
    return {1.0, last_passing(present.contour, highest, passes)};
  }

  const double contour = std::max(candidate_contour(log_likelihoods, weights),
                                  present.is_posterior() ? -infinity : present.contour);
  if (!present.is_prior() && !present.is_posterior() && !keeps_enough({present.beta, contour})) {
    const auto passes = [&](double lower) { return keeps_enough({present.beta, lower}); };
    return {present.beta, last_passing(present.contour, contour, passes)};
  }
  const double most_beta = has_arrived ? most_rise_beyond_posterior * present.beta : 1.0;
  if (keeps_enough({most_beta, contour})) {
    return {most_beta, contour};
  }

  const auto passes = [&](double log_beta) { return keeps_enough({std::exp(log_beta), contour}); };
  const double least = has_arrived ? 1.001 * present.beta : std::max(present.beta, least_beta);
  return {std::exp(last_passing(std::log(least), std::log(most_beta), passes)), contour};
}

std::vector<double> capped_weights(std::vector<double> log_weights, double most_share) {
  const auto most_capped = static_cast<std::size_t>(std::ceil(1.0 / most_share));
  if (log_weights.size() <= most_capped) {
    return std::vector<double>(log_weights.size(), 1.0 / log_weights.size());
  }

  std::vector<double> sorted = log_weights;
  const auto rest = sorted.begin() + static_cast<std::ptrdiff_t>(most_capped);
  std::partial_sort(sorted.begin(), rest, sorted.end(), std::greater<>());
  double log_rest = log_sum(std::span(sorted).subspan(most_capped));

  // The cap is that share of the capped and the other weights together.
  double log_cap = sorted[most_capped - 1];
  for (std::size_t capped = most_capped; capped-- > 0;) {
    log_rest = log_add(log_rest, sorted[capped]);
    const double candidate = log_rest + std::log(most_share / (1.0 - capped * most_share));
    if (candidate < sorted[capped]) {
      break;
    }
    log_cap = candidate;
  }

  std::ranges::transform(log_weights, log_weights.begin(),
                         [&](double value) { return std::min(value - log_cap, 0.0); });
  density::exponentiate(log_weights);
  const double total = std::reduce(log_weights.begin(), log_weights.end());
  std::ranges::transform(log_weights, log_weights.begin(), [&](double x) { return x / total; });
  return log_weights;
}

double effective_count(std::span<const double> weights) {
  const double squares =
      std::transform_reduce(weights.begin(), weights.end(), weights.begin(), 0.0);
  return squares > 0.0 ? 1.0 / squares : 0.0;
}

}  // namespace ptnest::nested
