#pragma once

#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

#include "sampling/shape.hpp"

namespace ptnest {

/// An ellipsoid around some points, wide enough to hold nearly all further points of their kind.
struct Cluster {
  Shape shape;
  double radius = 0.0;  ///< In whitened units.
  std::size_t count = 0;

  double log_volume() const {
    const std::size_t dimension = shape.dimension();
    return log_ball_volume(dimension) + dimension * std::log(radius) + shape.log_scale();
  }
};

/// Covers the points with ellipsoids: cuts them in two, recursively, and keeps the cuts that save
/// much volume. `log_region_volume`, the volume that the points are thought to fill, only spares
/// the search for cuts that could save little.
std::vector<Cluster> find_clusters(
    const Points& points, double log_region_volume = -std::numeric_limits<double>::infinity());

}  // namespace ptnest
