#include "engine/store/hdf5_chunks.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <string>
#include <utility>

#include "engine/store/packing.hpp"

namespace ptnest {
namespace {

constexpr hsize_t most_chunk_rows = 1 << 16;

/// Chunks of one size that waste less than a row each.
hsize_t rows_in_chunk(hsize_t rows) {
  const hsize_t chunks = (rows + most_chunk_rows - 1) / most_chunk_rows;
  return (rows + chunks - 1) / chunks;
}

/// Whole values that recur pack better than their bytes would apart.
bool has_few_values(std::span<const double> chunk) {
  const auto middle =
      chunk.subspan(chunk.size() / 2).first(std::min<std::size_t>(chunk.size() / 2, 512));
  std::vector<std::uint64_t> bits(middle.size());
  std::ranges::transform(middle, bits.begin(), std::bit_cast<std::uint64_t, double>);
  std::ranges::sort(bits);
  return 4 * (std::unique(bits.begin(), bits.end()) - bits.begin()) < std::ssize(bits);
}

}  // namespace

Hdf5Chunks::Hdf5Chunks(std::span<const double> values, std::vector<hsize_t> shape)
    : values_(values),
      shape_(std::move(shape)),
      columns_(shape_.size() == 2 ? shape_[1] : 1),
      element_values_(values.size() / (shape_[0] * columns_)),
      chunk_rows_(rows_in_chunk(shape_[0])),
      layout_(H5Pcreate(H5P_DATASET_CREATE)) {
  const std::array<hsize_t, 2> chunk = {chunk_rows_, 1};
  H5Pset_chunk(*layout_, static_cast<int>(shape_.size()), chunk.data());
  H5Pset_shuffle(*layout_);
  H5Pset_deflate(*layout_, 1);
}

std::vector<double> Hdf5Chunks::chunk_at(hsize_t first_row, hsize_t column) const {
  std::vector<double> chunk(chunk_rows_ * element_values_);
  for (hsize_t row = 0; row < std::min(chunk_rows_, shape_[0] - first_row); ++row) {
    std::copy_n(&values_[((first_row + row) * columns_ + column) * element_values_],
                element_values_, &chunk[row * element_values_]);
  }
  return chunk;
}

bool Hdf5Chunks::write(hid_t dataset) const {
  constexpr std::uint32_t without_shuffle = 1;
  for (hsize_t first_row = 0; first_row < shape_[0]; first_row += chunk_rows_) {
    for (hsize_t column = 0; column < columns_; ++column) {
      const std::vector<double> chunk = chunk_at(first_row, column);
      const bool stays_whole = element_values_ == 1 && has_few_values(chunk);
      const auto bytes = std::as_bytes(std::span(chunk));
      const std::string packed =
          stays_whole ? pack_whole(bytes) : pack_by_planes(bytes, element_values_ * sizeof(double));

      const std::array offset = {first_row, column};
      if (H5Dwrite_chunk(dataset, H5P_DEFAULT, stays_whole ? without_shuffle : 0, offset.data(),
                         packed.size(), packed.data()) < 0) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace ptnest
