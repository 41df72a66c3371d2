#pragma once

#include <cstddef>
#include <vector>

#include "ptnest/random.hpp"
#include "ptnest/record.hpp"
#include "sampling/clustering.hpp"
#include "sampling/cube.hpp"

namespace ptnest {

/// What a set of points says about the region that they came from. Moves and bounds take their
/// scales from it, and it stays frozen while they run.
class Geometry {
 public:
  /// `points` are in the cube.
  Geometry(Frame frame, const Points& points, const ClusterGoal& goal = {});

  Geometry(Frame frame, const Record& saved);
  Record save() const;

  const Frame& frame() const { return frame_; }
  std::size_t dimension() const { return frame_.dimension(); }

  /// In the frame's coordinates.
  const std::vector<Cluster>& clusters() const { return clusters_; }

  /// The covariance within clusters, pooled. Being the same everywhere, it keeps moves symmetric.
  const Shape& local_shape() const { return local_shape_; }

  /// The cluster whose ellipsoid is nearest to a point of the frame, for its size.
  std::size_t nearest_cluster(ConstPoint framed) const;

  /// Carries a point of the cube to the like place in another cluster, and returns the Hastings
  /// term: -inf if the move cannot be reversed. This keeps separate modes in balance.
  double hop(Point point, Random& random) const;

 private:
  void pool_covariances();

  Frame frame_;
  std::vector<Cluster> clusters_;
  Shape local_shape_;
};

}  // namespace ptnest
