#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "ptnest/prior.hpp"

namespace ptnest {

/// Values of some parameters whose later bits are zeros, and so take no room in a compressed file.
/// A value keeps 21 bits, and more where its prior is narrow beside its size.
class ParameterGrid {
 public:
  ParameterGrid() = default;
  ParameterGrid(const Prior& prior, std::span<const std::size_t> parameters);

  bool empty() const { return axes_.empty(); }

  /// Moves a point to the nearest one of the grid, in each value that stays within its bounds.
  void snap(std::span<double> point) const;

 private:
  struct Axis {
    std::size_t parameter;
    std::uint64_t dropped_bits;  // As a mask.
    double lower;
    double upper;
  };

  std::vector<Axis> axes_;
};

/// A model that is sampled on a grid. Points are moved to it before their likelihood is found, so a
/// stored sample gives its stored likelihood to the bit.
class SampledOnGrid {
 public:
  virtual ~SampledOnGrid() = default;
  virtual ParameterGrid grid() const = 0;
};

}  // namespace ptnest
