#include "engine/density/best_cut.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <tuple>
#include <utility>

namespace ptnest {
namespace {

constexpr std::size_t cut_bins = 32;

/// A quarter of the range: the tail of one cloud seldom leaves a gap so wide.
constexpr int wide_gap_bins = cut_bins / 4;

using Histogram = std::array<std::uint32_t, cut_bins>;

/// The best cut with a score above `to_beat`, if any, with the position in bins. The first and last
/// bins are never empty.
Cut cut_histogram(const Histogram& counts, double fewest_on_a_side, double to_beat) {
  std::array<std::uint64_t, 3> moments{};
  std::uint64_t filled = 0;
  for (std::uint64_t bin = 0; bin < cut_bins; ++bin) {
    moments = {moments[0] + counts[bin], moments[1] + counts[bin] * bin,
               moments[2] + counts[bin] * bin * bin};
    filled |= static_cast<std::uint64_t>(counts[bin] > 0) << bin;
  }
  const auto total = static_cast<double>(moments[0]);
  const auto sum = static_cast<double>(moments[1]);
  const double scatter = static_cast<double>(moments[2]) - sum * sum / total;

  Cut best{0, 0.0, to_beat};
  double below = counts[0];
  double sum_below = 0.0;
  int last_bin = 0;
  for (filled &= ~std::uint64_t{1}; filled != 0; filled &= filled - 1) {
    const int bin = std::countr_zero(filled);
    const int gap = bin - std::exchange(last_bin, bin) - 1;

    // Most cuts are seen to lose without a division.
    const double whole_excess = sum_below * total - below * sum;
    const double pairs = below * (total - below);
    if (gap >= wide_gap_bins ||
        whole_excess * whole_excess > 0.999 * best.score * scatter * total * pairs) {
      const double excess = sum_below - below * sum / total;
      const double score = gap >= wide_gap_bins
                               ? 1.0 + static_cast<double>(gap) / cut_bins
                               : std::min(excess * excess * total / pairs / scatter, 1.0);
      if (score > best.score && std::min(below, total - below) >= fewest_on_a_side) {
        best = {0, bin - 0.5 * gap, score};
      }
    }
    below += counts[bin];
    sum_below += static_cast<double>(counts[bin]) * bin;
  }
  return best;
}

/// The two halves of the rows are searched side by side, so that neither waits on itself.
std::pair<double, double> range_along(const Points& points, std::size_t axis) {
  const std::size_t last = points.size() - 1;
  std::array least = {points[0][axis], points[last][axis]};
  std::array most = least;
  for (std::size_t row = 1; 2 * row <= last; ++row) {
    const std::array values = {points[row][axis], points[last - row][axis]};
    least = {std::min(least[0], values[0]), std::min(least[1], values[1])};
    most = {std::max(most[0], values[0]), std::max(most[1], values[1])};
  }
  return {std::min(least[0], least[1]), std::max(most[0], most[1])};
}

}  // namespace

Cut best_cut(const Points& points, std::size_t fewest_on_a_side) {
  const std::size_t width = points.width();
  std::vector<double> least(width);
  std::vector<double> most(width);
  for (std::size_t axis = 0; axis < width; ++axis) {
    std::tie(least[axis], most[axis]) = range_along(points, axis);
  }

  std::vector<double> bins_per_unit(width);
  for (std::size_t axis = 0; axis < width; ++axis) {
    const double range = most[axis] - least[axis];
    bins_per_unit[axis] = range > 1e-300 ? (cut_bins - 1e-6) / range : 0.0;
  }

  std::vector<Histogram> histograms(width, Histogram{});
  for (std::size_t row = 0; row < points.size(); ++row) {
    const ConstPoint point = points[row];
    for (std::size_t axis = 0; axis < width; ++axis) {
      ++histograms[axis][static_cast<int>((point[axis] - least[axis]) * bins_per_unit[axis])];
    }
  }

  Cut best;
  for (std::size_t axis = 0; axis < width; ++axis) {
    const Cut cut = cut_histogram(histograms[axis], fewest_on_a_side, best.score);
    if (cut.score > best.score) {
      best = {axis, least[axis] + cut.position / bins_per_unit[axis], cut.score};
    }
  }
  return best;
}

}  // namespace ptnest
