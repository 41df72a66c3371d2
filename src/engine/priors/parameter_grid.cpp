#include "engine/priors/parameter_grid.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace ptnest {
namespace {

constexpr int most_dropped_bits = 32;

/// The bits by which a parameter's size exceeds the width of its prior, each way from the median.
/// All are kept where the prior excludes the points that would tell.
int bits_lost_to_offset(const Prior& prior, std::size_t parameter) {
  const auto axis = std::ranges::find(prior.axis_parameters(), parameter);
  std::vector<double> unit(prior.dimension(), 0.5);
  std::vector<double> point(prior.size());
  const auto quantile = [&](double share) {
    unit[axis - prior.axis_parameters().begin()] = share;
    return prior.transform(unit, point) ? point[parameter] : std::nan("");
  };

  const double low = quantile(0.1);
  const double high = quantile(0.9);
  const double bits = std::log2(0.5 * std::abs(high + low) / std::abs(high - low));
  return bits < most_dropped_bits ? static_cast<int>(std::ceil(std::max(bits, 0.0)))
                                  : most_dropped_bits;
}

}  // namespace

ParameterGrid::ParameterGrid(const Prior& prior, std::span<const std::size_t> parameters) {
  for (const std::size_t index : parameters) {
    const Parameter& parameter = prior.parameters()[index];
    if (!parameter.fixed()) {
      const int dropped = most_dropped_bits - bits_lost_to_offset(prior, index);
      axes_.push_back({index, (std::uint64_t{1} << dropped) - 1, parameter.lower, parameter.upper});
    }
  }
}

void ParameterGrid::snap(std::span<double> point) const {
  for (const Axis& axis : axes_) {
    const auto bits = std::bit_cast<std::uint64_t>(point[axis.parameter]);
    const auto near = std::bit_cast<double>((bits + axis.dropped_bits / 2) & ~axis.dropped_bits);
    if (near > axis.lower && near < axis.upper) {
      point[axis.parameter] = near;
    }
  }
}

}  // namespace ptnest
