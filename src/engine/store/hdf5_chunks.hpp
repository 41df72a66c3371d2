#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/store/hdf5_id.hpp"

namespace ptnest {

/// Rows of doubles in compressed chunks, by the shuffle and deflate filters that every HDF5 has.
/// They are packed here, several times as fast as HDF5 would.
class Hdf5Chunks {
 public:
  /// `shape` has one or two dimensions, and each of its elements as many of the values.
  Hdf5Chunks(std::span<const double> values, std::vector<hsize_t> shape);

  /// What the dataset is to be made with.
  hid_t layout() const { return *layout_; }

  /// False if HDF5 fails.
  bool write(hid_t dataset) const;

 private:
  std::vector<double> chunk_at(hsize_t first_row, hsize_t column) const;

  std::span<const double> values_;
  std::vector<hsize_t> shape_;
  std::size_t columns_;
  std::size_t element_values_;
  hsize_t chunk_rows_;
  Hdf5Id layout_;
};

}  // namespace ptnest
