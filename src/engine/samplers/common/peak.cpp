#include "engine/samplers/common/peak.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "engine/density/scratch.hpp"
#include "engine/numerics/cholesky.hpp"
#include "engine/numerics/log_sum.hpp"
#include "engine/numerics/normal.hpp"
#include "engine/numerics/triangular.hpp"

namespace ptnest {
namespace {

/// Curvatures are measured over half a standard deviation, where a Gaussian has fallen this far.
constexpr double wanted_drop = 0.125;
constexpr int most_rescalings = 8;

/// Beyond this dimension the climb's directions are taken to be uncorrelated.
constexpr std::size_t most_axes_for_cross_terms = 128;

/// A peak is measured again if the others explain all but this share of a direction's curvature.
constexpr double least_own_curvature = 0.1;
constexpr int most_measurements = 3;

constexpr std::size_t draw_groups = 4;
constexpr std::size_t draws_in_group = 24;

struct Flanks {
  std::vector<double> ahead;  ///< The height one direction away.
  std::vector<double> drops;  ///< The mean fall on both sides.
};

/// Stretches the climb's directions until the ground falls by about `wanted_drop` along each.
Flanks rescale_directions(Climb& climb, const Terrain& terrain, const Round& round) {
  const std::size_t dimension = climb.place.size();
  Flanks flanks{std::vector<double>(dimension), std::vector<double>(dimension, 0.5)};
  std::vector<std::size_t> unsettled(dimension);
  std::iota(unsettled.begin(), unsettled.end(), 0);

  for (int pass = 0; pass < most_rescalings && !unsettled.empty(); ++pass) {
    Points places(dimension);
    for (const std::size_t k : unsettled) {
      const Point direction = climb.directions[k];
      const double longest =
          std::abs(std::ranges::max(direction, {}, [](double x) { return x * x; }));
      const double factor =
          std::min(std::clamp(std::sqrt(wanted_drop / flanks.drops[k]), 0.03, 10.0), 1.0 / longest);
      std::ranges::transform(direction, direction.begin(), [&](double x) { return factor * x; });
      push_displaced(climb.place, 1.0, direction, places);
      push_displaced(climb.place, -1.0, direction, places);
    }

    const std::vector<double> heights = terrain.heights(places, round);
    for (std::size_t i = 0; i < unsettled.size(); ++i) {
      // Against an excluded region, the open side alone gives the scale.
      const auto [low, high] = std::minmax(heights[2 * i], heights[2 * i + 1]);
      const double mean = low < high - 1e6 ? high : 0.5 * (low + high);
      flanks.ahead[unsettled[i]] = heights[2 * i];
      flanks.drops[unsettled[i]] = std::clamp(climb.height - mean, 1e-6, 1e6);
    }
    std::erase_if(unsettled, [&](std::size_t k) {
      return std::abs(std::log(flanks.drops[k] / wanted_drop)) < 1.0;
    });
  }
  return flanks;
}

/// The lower triangle of minus the Hessian, in units of the directions.
std::vector<double> measure_curvatures(const Climb& climb, const Flanks& flanks,
                                       const Terrain& terrain, const Round& round) {
  const std::size_t dimension = climb.place.size();
  std::vector<double> curvatures(dimension * dimension);
  for (std::size_t k = 0; k < dimension; ++k) {
    curvatures[k * (dimension + 1)] = 2.0 * std::max(flanks.drops[k], 2.0 * wanted_drop / 5.0);
  }
  if (dimension > most_axes_for_cross_terms) {
    return curvatures;
  }

  Points singles(dimension);
  Points pairs(dimension);
  for (std::size_t k = 0; k < dimension; ++k) {
    push_displaced(climb.place, 1.0, climb.directions[k], singles);
    for (std::size_t j = 0; j < k; ++j) {
      push_displaced(singles[k], 1.0, climb.directions[j], pairs);
    }
  }

  const std::vector<double> heights = terrain.heights(pairs, round);
  auto height = heights.begin();
  for (std::size_t k = 0; k < dimension; ++k) {
    for (std::size_t j = 0; j < k; ++j) {
      const double cross = flanks.ahead[k] + flanks.ahead[j] - climb.height - *height++;
      curvatures[j * dimension + k] = std::abs(cross) < 1.0 ? cross : 0.0;
    }
  }
  return curvatures;
}

/// Turns the climb's directions into independent ones, each a standard deviation long. Returns
/// whether they were nearly independent already, without which the curvatures are not to be
/// trusted.
bool untangle_directions(std::vector<double> curvatures, Climb& climb) {
  // Ground that is not quadratic can give cross terms too large for a peak.
  const std::size_t dimension = climb.place.size();
  std::optional<std::vector<double>> lower = cholesky(curvatures, dimension);
  bool is_trusted = lower.has_value();
  for (; !lower; lower = cholesky(curvatures, dimension)) {
    for (std::size_t entry = 0; entry < curvatures.size(); ++entry) {
      curvatures[entry] *= entry % (dimension + 1) == 0 ? 1.0 : 0.7;
    }
  }

  const std::vector<double> inverse = invert_lower(*lower, dimension);
  Points axes(dimension, dimension);
  for (std::size_t k = 0; k < dimension; ++k) {
    const std::size_t diagonal = k * (dimension + 1);
    is_trusted &= std::pow((*lower)[diagonal], 2) > least_own_curvature * curvatures[diagonal];
    for (std::size_t j = 0; j <= k; ++j) {
      for (std::size_t axis = 0; axis < dimension; ++axis) {
        axes[k][axis] += inverse[j * dimension + k] * climb.directions[j][axis];
      }
    }
  }
  climb.directions = std::move(axes);
  return is_trusted;
}

Shape fit_summit(Climb& climb, const Terrain& terrain, const Round& round) {
  for (int pass = 0; pass < most_measurements; ++pass) {
    const Flanks flanks = rescale_directions(climb, terrain, round);
    if (untangle_directions(measure_curvatures(climb, flanks, terrain, round), climb)) {
      break;
    }
  }

  const std::size_t dimension = climb.place.size();
  std::vector<double> covariance(dimension * dimension);
  add_outer_products(climb.directions.values().data(), dimension, dimension, covariance.data());
  return {climb.place, std::move(covariance)};
}

/// An importance estimate. The median of several groups keeps one lucky draw from inflating it.
double weigh_core(const Peak& peak, const Terrain& terrain, const Round& round) {
  const std::size_t dimension = terrain.dimension();
  Points places(dimension, draw_groups * draws_in_group);
  Random random = round.common_stream();
  for (std::size_t row = 0; row < places.size(); ++row) {
    peak.draw(random, places[row]);
  }

  std::vector<double> log_weights = terrain.heights(places, round);
  for (std::size_t row = 0; row < places.size(); ++row) {
    Scratch wrapped(places[row]);
    terrain.bring_near(peak.shape.centre(), *wrapped);
    const bool counts =
        std::ranges::equal(*wrapped, places[row]) && peak.core_holds(terrain, places[row]);
    const double log_density =
        -0.5 * (peak.shape.distance_squared(places[row]) + dimension * log_two_pi) -
        peak.shape.log_scale();
    log_weights[row] = counts ? log_weights[row] - log_density : -infinity;
  }

  std::array<double, draw_groups> sums{};
  for (std::size_t group = 0; group < draw_groups; ++group) {
    sums[group] = log_sum(ConstPoint(log_weights).subspan(group * draws_in_group, draws_in_group));
  }
  std::ranges::sort(sums);
  return log_add(sums[draw_groups / 2 - 1], sums[draw_groups / 2]) -
         std::log(2.0 * draws_in_group) - round.evaluator.model().prior().log_allowed_fraction();
}

}  // namespace

double Peak::distance_squared(const Terrain& terrain, ConstPoint place) const {
  Scratch near(place);
  terrain.bring_near(shape.centre(), *near);
  return shape.distance_squared(*near);
}

bool Peak::core_holds(const Terrain& terrain, ConstPoint place) const {
  return distance_squared(terrain, place) < place.size() + std::sqrt(2.0 * place.size());
}

void Peak::draw(Random& random, Point place) const {
  Scratch normals(place.size());
  random.fill_normal(*normals);
  assign(place, shape.centre());
  shape.add_coloured(*normals, 1.0, place);
}

Record Peak::save() const {
  Record state;
  state.set("centre", shape.centre());
  state.set("covariance", shape.covariance());
  state.set("height", height);
  state.set("log_evidence", log_evidence);
  return state;
}

Peak Peak::restore(const Record& state) {
  return {Shape(state.numbers("centre"), state.numbers("covariance")), state.number("height"),
          state.number("log_evidence")};
}

Peak measure_peak(Climb climb, const Terrain& terrain, const Round& round) {
  Peak peak{fit_summit(climb, terrain, round), climb.height};
  peak.log_evidence = weigh_core(peak, terrain, round);
  return peak;
}

double calls_to_measure_peak(std::size_t dimension) {
  const double pairs = dimension > most_axes_for_cross_terms ? 0.0 : 0.5 * dimension * dimension;
  return draw_groups * draws_in_group + 4.0 * dimension + pairs;
}

}  // namespace ptnest
