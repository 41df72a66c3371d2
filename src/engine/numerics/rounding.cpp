#include "engine/numerics/rounding.hpp"

#include <algorithm>
#include <cmath>

namespace ptnest {
namespace {

/// A value that is this many steps or more from zero, or not finite, stays as it is.
constexpr double most_rounded_steps = 0x1p51;

double nearest_multiple(double value, double step) {
  const double shift = 3.0 * most_rounded_steps * step;  // Its last bit is one step.
  return std::abs(value) < most_rounded_steps * step ? (value + shift) - shift : value;
}

}  // namespace

void round_to_power_of_two(std::span<double> values, int exponent) {
  const double step = std::ldexp(1.0, exponent);
  for (double& value : values) {
    value = nearest_multiple(value, step);
  }
}

void round_log_weights(std::span<double> log_weights) {
  constexpr double step = 0x1p-16;
  if (log_weights.empty() || std::ranges::min(log_weights) == std::ranges::max(log_weights)) {
    return;
  }

  // The heaviest sample takes up what the rounding adds to the sum.
  double sum = 0.0;
  for (double& log_weight : log_weights) {
    log_weight = nearest_multiple(log_weight, step);
    sum += std::exp(log_weight);
  }
  double& heaviest = *std::ranges::max_element(log_weights);
  heaviest = std::log(std::exp(heaviest) - (sum - 1.0));
}

}  // namespace ptnest
