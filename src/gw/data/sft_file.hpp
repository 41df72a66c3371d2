#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "gw/data/sft_format.hpp"

namespace ptnest::gw {

/// Where one block of a file keeps its bins.
struct SftBlockPlace {
  std::int64_t start_nanoseconds = 0;
  std::uint64_t data_offset = 0;
  std::uint64_t checksum = 0;
  bool swapped = false;
};

/// An open SFT file, single or merged. Every fault is an InputError that names the file and, where
/// there is one, the block.
class SftFile {
 public:
  explicit SftFile(std::filesystem::path path);
  ~SftFile();
  SftFile(const SftFile&) = delete;
  SftFile& operator=(const SftFile&) = delete;

  const std::filesystem::path& path() const { return path_; }
  std::uint64_t size() const { return size_; }

  /// Every block must agree with this one in all but its time and its comment.
  SftHeader first_header() const { return header_at(0, 0); }

  /// Reads and checks every header, and no bins.
  std::vector<SftBlockPlace> index() const { return scan(false); }

  /// Reads and checks everything, the checksums too.
  std::vector<SftBlockPlace> validate() const { return scan(true); }

  /// Reads bins of one block, from the `first` that it holds on.
  void read_bins(const SftBlockPlace& block, std::size_t first,
                 std::span<std::complex<float>> bins) const;

 private:
  std::vector<SftBlockPlace> scan(bool whole_blocks) const;
  SftHeader header_at(std::uint64_t offset, std::size_t block) const;
  void read(std::uint64_t offset, std::span<std::byte> bytes) const;
  void read_from_system(std::uint64_t offset, std::span<std::byte> bytes) const;
  [[noreturn]] void fail(std::size_t block, const std::string& cause) const;

  std::filesystem::path path_;
  int descriptor_ = -1;
  std::uint64_t size_ = 0;

  mutable std::vector<std::byte> ahead_;
  mutable std::uint64_t ahead_start_ = 0;
  mutable std::uint64_t last_offset_ = 0;
};

}  // namespace ptnest::gw
