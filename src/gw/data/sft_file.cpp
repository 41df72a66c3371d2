#include "gw/data/sft_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <system_error>

#include "ptnest/error.hpp"

namespace ptnest::gw {
namespace {

/// Why `next` may not follow `last` in one file, or null if it may.
const char* mismatch(const SftHeader& last, const SftHeader& next) {
  if (next.start_nanoseconds <= last.start_nanoseconds) {
    return "it does not start later than the block before it";
  }
  if (next.version != last.version) {
    return "its version differs from that of the block before it";
  }
  if (next.duration_seconds != last.duration_seconds) {
    return "its duration differs from that of the block before it";
  }
  if (next.bins != last.bins) {
    return "its frequency band differs from that of the block before it";
  }
  if (next.detector != last.detector) {
    return "its detector differs from that of the block before it";
  }
  return next.window != last.window ? "its window differs from that of the block before it"
                                    : nullptr;
}

std::string last_system_error() {
  return std::generic_category().message(errno);
}

}  // namespace

SftFile::SftFile(std::filesystem::path path) : path_(std::move(path)) {
  std::error_code error;
  size_ = std::filesystem::file_size(path_, error);
  if (error) {
    throw InputError(path_, "cannot be read: " + error.message());
  }
  if (size_ == 0) {
    throw InputError(path_, "is empty");
  }

  descriptor_ = ::open(path_.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor_ < 0) {
    throw InputError(path_, "cannot be read: " + last_system_error());
  }
}

SftFile::~SftFile() {
  ::close(descriptor_);
}

void SftFile::read_bins(const SftBlockPlace& block, std::size_t first,
                        std::span<std::complex<float>> bins) const {
  read(block.data_offset + first * sft_bin_bytes, std::as_writable_bytes(bins));
  if (block.swapped) {
    swap_sft_bins(bins);
  }

  const auto finite = [](std::complex<float> bin) {
    return std::isfinite(bin.real()) && std::isfinite(bin.imag());
  };
  if (!std::all_of(bins.begin(), bins.end(), finite)) {
    throw InputError(path_, fmt::format("the SFT at GPS {} has a frequency bin that is not finite",
                                        block.start_nanoseconds / nanoseconds_per_second));
  }
}

std::vector<SftBlockPlace> SftFile::scan(bool whole_blocks) const {
  std::vector<SftBlockPlace> places;
  SftHeader last;
  std::string block;

  for (std::uint64_t offset = 0; offset < size_; offset += last.block_bytes()) {
    const SftHeader header = header_at(offset, places.size());
    if (const char* cause = places.empty() ? nullptr : mismatch(last, header)) {
      fail(places.size(), cause);
    }

    if (whole_blocks) {
      block.resize(header.block_bytes());
      read(offset, std::as_writable_bytes(std::span(block)));
      try {
        check_sft_block(header, block);
      } catch (const InputError& error) {
        fail(places.size(), error.what());
      }
    }

    places.push_back(
        {header.start_nanoseconds, offset + header.data_offset(), header.checksum, header.swapped});
    last = header;
  }
  return places;
}

SftHeader SftFile::header_at(std::uint64_t offset, std::size_t block) const {
  std::string bytes(std::min<std::uint64_t>(sft_header_bytes, size_ - offset), '\0');
  read(offset, std::as_writable_bytes(std::span(bytes)));

  SftHeader header;
  try {
    header = parse_sft_header(bytes);
  } catch (const InputError& error) {
    fail(block, error.what());
  }
  if (header.block_bytes() > size_ - offset) {
    fail(block, "the file is cut short");
  }
  return header;
}

/// A call of the system costs as much as copying a few kB, so reads that follow each other closely
/// are served from one larger read.
void SftFile::read(std::uint64_t offset, std::span<std::byte> bytes) const {
  constexpr std::uint64_t longest_stride = 4096;
  constexpr std::uint64_t bytes_ahead = 1 << 17;
  const auto is_held = [&] {
    return offset >= ahead_start_ && offset + bytes.size() <= ahead_start_ + ahead_.size();
  };

  const bool follows_closely = offset > last_offset_ && offset - last_offset_ <= longest_stride;
  last_offset_ = offset;
  if (!is_held() && follows_closely && bytes.size() <= longest_stride && offset < size_) {
    ahead_.resize(std::min(bytes_ahead, size_ - offset));
    ahead_start_ = size_;  // Until it has been filled.
    read_from_system(offset, ahead_);
    ahead_start_ = offset;
  }

  if (is_held()) {
    std::copy_n(&ahead_[offset - ahead_start_], bytes.size(), bytes.begin());
  } else {
    read_from_system(offset, bytes);
  }
}

void SftFile::read_from_system(std::uint64_t offset, std::span<std::byte> bytes) const {
  while (!bytes.empty()) {
    const ssize_t count =
        ::pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) {
      continue;
    }
    if (count <= 0) {
      throw InputError(path_, count == 0 ? "became shorter while it was in use"
                                         : "cannot be read: " + last_system_error());
    }
    bytes = bytes.subspan(static_cast<std::size_t>(count));
    offset += static_cast<std::uint64_t>(count);
  }
}

void SftFile::fail(std::size_t block, const std::string& cause) const {
  throw InputError(path_, fmt::format("SFT {}: {}", block + 1, cause));
}

}  // namespace ptnest::gw
