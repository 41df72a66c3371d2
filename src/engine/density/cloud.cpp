#include "engine/density/cloud.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "engine/numerics/normal.hpp"

namespace ptnest::density {

double Cloud::total_weight() const {
  return std::reduce(weights.begin(), weights.end());
}

double Cloud::effective_size() const {
  const double squares =
      std::transform_reduce(weights.begin(), weights.end(), weights.begin(), 0.0);
  return squares > 0.0 ? std::pow(total_weight(), 2) / squares : 0.0;
}

double Cloud::mean_of(ConstColumn values) const {
  return std::transform_reduce(weights.begin(), weights.end(), values.begin(), 0.0) /
         total_weight();
}

Cloud Cloud::reweighted(ConstColumn factors) const {
  // Without branches, since their outcomes would be coin tosses.
  std::vector<std::size_t> rows(size());
  std::size_t count = 0;
  for (std::size_t row = 0; row < size(); ++row) {
    rows[count] = row;
    count += factors[row] >= 0.01 ? 1 : 0;
  }
  rows.resize(count);

  std::vector<double> products(count);
  std::ranges::transform(rows, products.begin(),
                         [&](std::size_t row) { return factors[row] * weights[row]; });
  return {points.select(rows), std::move(products)};
}

std::vector<double> Cloud::sum_over_blocks(
    std::size_t count, const Ranks& ranks,
    const std::function<void(const Cloud& block, Column sums)>& add) const {
  constexpr std::size_t slot_rows = 4 * block_rows;
  Tape tape = in_slots(
      ranks, (size() + slot_rows - 1) / slot_rows, [&](std::size_t slot, const Ranks&, Tape& own) {
        std::vector<double> sums(count);
        const std::size_t end = std::min((slot + 1) * slot_rows, size());
        for (std::size_t first = slot * slot_rows; first < end; first += block_rows) {
          const ConstColumn part =
              ConstColumn(weights).subspan(first, std::min(block_rows, end - first));
          add({points.slice(first, part.size()), {part.begin(), part.end()}}, sums);
        }
        own.put(sums);
      });

  std::vector<double> totals(count);
  while (!tape.at_end()) {
    std::ranges::transform(totals, tape.list(), totals.begin(), std::plus<>());
  }
  return totals;
}

// The sums are Σw, Σw², the first powers, and the rows of the second powers' lower triangle.
std::size_t Moments::sum_count(std::size_t dimension) {
  return 2 + dimension + dimension * (dimension + 1) / 2;
}

void Moments::add_sums(Cloud block, ConstColumn origin, Column sums) {
  const std::size_t dimension = block.dimension();
  for (const double point_weight : block.weights) {
    sums[0] += point_weight;
    sums[1] += point_weight * point_weight;
  }

  Columns weighted(dimension, block.size());
  for (std::size_t axis = 0; axis < dimension; ++axis) {
    const Column column = block.points[axis];
    const double centre = origin[axis];
    for (std::size_t row = 0; row < column.size(); ++row) {
      column[row] -= centre;
      weighted[axis][row] = column[row] * block.weights[row];
    }
  }
  add_lower_products(weighted, block.points, sums.subspan(2 + dimension));
  add_products(block.points, block.weights, sums.subspan(2, dimension));
}

Moments Moments::from_sums(ConstColumn origin, ConstColumn sums) {
  const std::size_t dimension = origin.size();
  Moments moments{
      sums[0], 0.0, {origin.begin(), origin.end()}, std::vector<double>(dimension * dimension)};
  if (!(sums[1] > 0.0)) {
    return moments;
  }

  moments.effective_size = sums[0] * sums[0] / sums[1];
  const double* second = &sums[2 + dimension];
  for (std::size_t i = 0; i < dimension; ++i) {
    moments.mean[i] += sums[2 + i] / sums[0];
    for (std::size_t j = 0; j <= i; ++j) {
      // Points that coincide leave only the rounding of this difference, which may be negative.
      const double least = i == j ? 1e-14 * *second : -std::numeric_limits<double>::infinity();
      const double value =
          std::max(*second++ - sums[2 + i] * sums[2 + j] / sums[0], least) / sums[0];
      moments.covariance[i * dimension + j] = value;
      moments.covariance[j * dimension + i] = value;
    }
  }
  return moments;
}

Moments Moments::of(const Cloud& cloud, const Ranks& ranks) {
  std::vector<double> origin(cloud.dimension());
  add_products(cloud.points, cloud.weights, origin);
  const double total = std::max(cloud.total_weight(), 1e-300);
  std::ranges::transform(origin, origin.begin(), [&](double sum) { return sum / total; });

  const auto add = [&](const Cloud& block, Column sums) { add_sums(block, origin, sums); };
  return from_sums(origin, cloud.sum_over_blocks(sum_count(cloud.dimension()), ranks, add));
}

Profile::Profile(const Cloud& cloud, ConstColumn values) {
  constexpr int bins = 32;
  constexpr double reach = 4.0;  // In standard deviations. The end bins take all beyond.
  constexpr double width = 2.0 * reach / bins;

  const double total = cloud.total_weight();
  const double mean = cloud.mean_of(values);
  variance =
      std::transform_reduce(values.begin(), values.end(), cloud.weights.begin(), 0.0, std::plus<>(),
                            [&](double x, double w) { return w * (x - mean) * (x - mean); }) /
      total;
  cut = mean;
  if (!(variance > 0.0 && std::isfinite(variance))) {
    return;
  }

  const double sigma = std::sqrt(variance);
  const double scale = 1.0 / (sigma * width);
  std::array<double, bins> weights{};
  std::array<double, bins> sums{};
  for (std::size_t row = 0; row < values.size(); ++row) {
    const double offset = (values[row] - mean) * scale;
    const auto bin = static_cast<int>(std::clamp(offset + 0.5 * bins, 0.0, bins - 1.0));
    weights[bin] += cloud.weights[row];
    sums[bin] += cloud.weights[row] * offset;
  }

  // The first term is what chance alone gives.
  negentropy = -0.4 * bins / cloud.effective_size();
  double below = 0.0;
  double sum_below = 0.0;
  double best = 0.0;
  for (int bin = 0; bin < bins; ++bin) {
    const double share = weights[bin] / total;
    const double middle = (bin + 0.5) * width - reach;
    const double log_expected = std::log(width) - 0.5 * (middle * middle + log_two_pi);
    negentropy += share > 0.0 ? share * (std::log(share) - log_expected) : 0.0;

    below += share;
    sum_below += sums[bin];
    const double between = sum_below * sum_below / (below * (1.0 - below) + 1e-12);
    if (between > best && bin + 1 < bins) {
      best = between;
      cut = mean + sigma * (middle + 0.5 * width);
    }
  }
}

}  // namespace ptnest::density
