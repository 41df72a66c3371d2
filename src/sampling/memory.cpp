#include "sampling/memory.hpp"

#include <algorithm>

#include "sampling/scratch.hpp"

namespace ptnest {

std::vector<double> memory_of_start(const Geometry& geometry, const Points& starts,
                                    const Points& ends) {
  const std::size_t dimension = geometry.dimension();
  const Shape& shape = geometry.local_shape();
  std::vector<double> memory(2 * dimension, 1.0);
  Scratch step(dimension);
  Scratch whitened(dimension);

  // Without the cap, a few hops between modes would hide that the other chains stood still.
  constexpr double cap = 8.0;
  const auto forget = [&](double& remembered, double squared_step) {
    remembered -= std::min(0.5 * squared_step, cap) / starts.size();
  };

  for (std::size_t row = 0; row < starts.size(); ++row) {
    geometry.frame().displacement(starts[row], ends[row], *step);
    shape.whiten_offset(*step, *whitened);
    for (std::size_t axis = 0; axis < dimension; ++axis) {
      forget(memory[axis], step[axis] * step[axis] / (shape.variance(axis) + 1e-300));
      forget(memory[dimension + axis], whitened[axis] * whitened[axis]);
    }
  }
  return memory;
}

}  // namespace ptnest
