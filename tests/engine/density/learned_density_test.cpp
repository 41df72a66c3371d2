#include "engine/density/learned/learned_density.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "engine/numerics/normal.hpp"
#include "support/simd_targets.hpp"
#include "support/statistics.hpp"

namespace ptnest::testing {
namespace {

using density::Columns;
using density::LearnedDensity;
using density::Range;

TEST(Moments, OfPointsThatCoincideAwayFromTheOriginGiveABell) {
  Random random(1);
  for (int trial = 0; trial < 100; ++trial) {
    const std::vector point = {random.normal(), random.normal()};
    std::vector<double> rows;
    std::vector<double> weights;
    for (int copy = 0; copy < 20; ++copy) {
      rows.insert(rows.end(), point.begin(), point.end());
      weights.push_back(random.uniform());
    }

    const std::vector origin = {0.0, 0.0};
    std::vector<double> sums(density::Moments::sum_count(2));
    density::Moments::add_sums({density::Columns::from_rows(2, rows), weights}, origin, sums);
    EXPECT_NEAR(density::Bell(density::Moments::from_sums(origin, sums)).centre()[0], point[0],
                1e-12);
  }
}

TEST(ColumnKernels, AgreeWithPlainLoops) {
  constexpr std::size_t size = 77;
  Random random(1);
  Columns columns(3, size);
  random.fill_normal(columns.values());
  const std::vector factors = {0.5, -2.0, 3.0};

  on_each_simd_target([&] {
    std::vector<double> combined(size, 1.0);
    density::add_combination(columns, factors, combined);
    std::vector<double> products(3);
    density::add_products(columns, combined, products);
    std::vector<double> powers = combined;
    density::exponentiate(powers);
    std::vector<double> logarithms = powers;
    density::take_logarithms(logarithms);

    double product = 0.0;
    for (std::size_t row = 0; row < size; ++row) {
      const double sum =
          1.0 + 0.5 * columns[0][row] - 2.0 * columns[1][row] + 3.0 * columns[2][row];
      product += sum * columns[2][row];
      EXPECT_NEAR(combined[row], sum, 1e-13);
      EXPECT_NEAR(powers[row] / std::exp(sum), 1.0, 1e-13);
      EXPECT_NEAR(logarithms[row], sum, 1e-13);
    }
    EXPECT_NEAR(products[2], product, 1e-10);
  });
}

TEST(ColumnKernels, ProductsOfMatricesAgreeWithThoseOfColumns) {
  for (const std::size_t width : {1, 4, 7}) {
    Random random(1);
    Columns points(width, 77);
    random.fill_normal(points.values());
    Columns lower(width, width);
    for (std::size_t axis = 0; axis < width; ++axis) {
      random.fill_normal(lower[axis].first(axis + 1));
    }

    on_each_simd_target([&] {
      const Columns mapped = density::multiply_by_lower(lower, points);
      std::vector<double> triangle(width * (width + 1) / 2);
      density::add_lower_products(mapped, points, triangle);
      for (std::size_t axis = 0; axis < width; ++axis) {
        std::vector<double> column(points.size());
        density::add_combination(points, lower[axis], column);
        EXPECT_TRUE(std::ranges::equal(column, mapped[axis]));
        std::vector<double> products(axis + 1);
        density::add_products(points, column, products);
        for (std::size_t other = 0; other <= axis; ++other) {
          EXPECT_NEAR(triangle[axis * (axis + 1) / 2 + other], products[other], 1e-11);
        }
      }
    });
  }
}

/// A banana in the first two axes, a funnel in the third, a peak across the seam of a circle, and a
/// flat interval, from five standard normals.
std::vector<double> tangled_point(std::span<const double> z) {
  const double angle = 0.05 * z[3];
  return {z[0], z[0] * z[0] + 0.1 * z[1], std::exp(z[0]) * z[2], angle - std::floor(angle),
          normal_cdf(z[4])};
}

double log_tangled_density(std::span<const double> x) {
  const std::array z = {x[0], (x[1] - x[0] * x[0]) / 0.1, x[2] * std::exp(-x[0]),
                        (x[3] - std::round(x[3])) / 0.05};
  double sum = -std::log(0.1 * 0.05) - x[0];
  for (const double value : z) {
    sum -= 0.5 * (value * value + log_two_pi);
  }
  return x[3] > 0.0 && x[3] < 1.0 && x[4] > 0.0 && x[4] < 1.0 ? sum : -INFINITY;
}

LearnedDensity fit_tangle() {
  Random random(1);
  std::vector<double> rows;
  for (int row = 0; row < 2000; ++row) {
    std::array<double, 5> z{};
    random.fill_normal(z);
    std::ranges::copy(tangled_point(z), std::back_inserter(rows));
  }
  return {{Columns::from_rows(5, rows), std::vector(2000, 1.0)},
          {Range::line, Range::line, Range::line, Range::circle, Range::interval},
          {}};
}

TEST(LearnedDensity, IsNormalisedFollowsItsDrawsAndFitsATangle) {
  constexpr std::size_t count = 20'000;
  const LearnedDensity fitted(fit_tangle().save());
  const std::vector<double> draws = fitted.draw(count, {2}, {});
  const std::vector<double> log_densities = fitted.log_densities(draws, {});

  double mean = 0.0;
  double mean_square = 0.0;
  for (std::size_t row = 0; row < count; ++row) {
    const double weight =
        std::exp(log_tangled_density(std::span(draws).subspan(5 * row, 5)) - log_densities[row]);
    mean += weight / count;
    mean_square += weight * weight / count;
  }
  EXPECT_LT(mean_square, 2.0);
  EXPECT_NEAR(mean, 1.0, 4.0 * std::sqrt((mean_square - mean * mean) / count));
}

// Each coordinate is one of several independent exponentials, less twice their mean: a reflection.
TEST(LearnedDensity, FindsEdgesThatLieAslant) {
  constexpr std::size_t width = 8;
  constexpr std::size_t count = 20'000;
  const auto reflect = [](std::span<double> point) {
    const double mean = std::reduce(point.begin(), point.end()) / width;
    std::ranges::transform(point, point.begin(), [&](double x) { return x - 2.0 * mean; });
  };
  Random random(1);
  std::vector<double> rows(3000 * width);
  std::ranges::generate(rows, [&] { return -std::log(random.uniform()); });
  for (std::size_t row = 0; row < 3000; ++row) {
    reflect(std::span(rows).subspan(row * width, width));
  }

  const LearnedDensity fitted(
      LearnedDensity({Columns::from_rows(width, rows), std::vector(3000, 1.0)},
                     std::vector(width, Range::line), {}, density::Search::thorough)
          .save());
  std::vector<double> draws = fitted.draw(count, {2}, {});
  const std::vector<double> log_densities = fitted.log_densities(draws, {});
  double mean = 0.0;
  double mean_square = 0.0;
  for (std::size_t row = 0; row < count; ++row) {
    const std::span<double> point = std::span(draws).subspan(row * width, width);
    reflect(point);
    const double log_weight = -std::reduce(point.begin(), point.end()) - log_densities[row];
    const double weight = std::ranges::min(point) > 0.0 ? std::exp(log_weight) : 0.0;
    mean += weight / count;
    mean_square += weight * weight / count;
  }
  EXPECT_TRUE(fitted.is_rotated());
  EXPECT_LT(mean_square, 2.5);
  EXPECT_NEAR(mean, 1.0, 4.0 * std::sqrt((mean_square - mean * mean) / count));
}

TEST(LearnedDensity, NudgesMoveThePointsAndKeepTheDensity) {
  constexpr std::size_t count = 4000;
  const LearnedDensity fitted = fit_tangle();
  std::vector<double> reference = fitted.log_densities(fitted.draw(10 * count, {2}, {}), {});
  std::ranges::sort(reference);

  const std::vector<double> starts = fitted.draw(count, {3}, {});
  std::vector<double> points = starts;
  for (std::uint64_t round = 0; round < 10; ++round) {
    points = fitted.nudge(points, std::vector(count, 0.5), {4, 0, round}, {});
  }
  EXPECT_NE(points[0], starts[0]);
  EXPECT_TRUE(follows(fitted.log_densities(points, {}), [&](double value) {
    return (std::ranges::lower_bound(reference, value) - reference.begin()) / (10.0 * count);
  }));
}

}  // namespace
}  // namespace ptnest::testing
