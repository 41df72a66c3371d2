#include "engine/store/packing.hpp"

#include <libdeflate.h>
#include <zlib.h>

#include <bitset>
#include <cstdint>
#include <memory>
#include <new>
#include <stdexcept>
#include <vector>

namespace ptnest {
namespace {

/// Whether a few stretches of a plane have as many different bytes as chance gives, about 162.
bool is_noise(std::span<const Bytef> plane) {
  constexpr std::size_t stretch = 256;
  constexpr std::size_t fewest_in_noise = 145;
  const auto is_varied = [&](std::size_t quarter) {
    std::bitset<256> seen;
    for (const Bytef byte : plane.subspan(quarter * (plane.size() - stretch) / 4, stretch)) {
      seen[byte] = true;
    }
    return seen.count() >= fewest_in_noise;
  };
  return plane.size() >= stretch && is_varied(1) && is_varied(2) && is_varied(3);
}

void require_zlib(bool has_worked) {
  if (!has_worked) {
    throw std::runtime_error("zlib could not compress a chunk");
  }
}

/// Deflate blocks of one plane that end on a byte, and refer to nothing before them.
std::string blocks_of(std::span<Bytef> plane, z_stream& stream) {
  std::string blocks(plane.size() + plane.size() / 4 + 128, '\0');
  stream.next_out = reinterpret_cast<Bytef*>(blocks.data());
  stream.avail_out = blocks.size();
  require_zlib(deflateReset(&stream) == Z_OK &&
               deflateParams(&stream, is_noise(plane) ? 0 : 1, Z_RLE) == Z_OK);
  stream.next_in = plane.data();
  stream.avail_in = plane.size();
  require_zlib(deflate(&stream, Z_SYNC_FLUSH) == Z_OK && stream.avail_out > 0);
  blocks.resize(blocks.size() - stream.avail_out);
  return blocks;
}

}  // namespace

std::string pack_whole(std::span<const std::byte> bytes) {
  const std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> compressor(
      libdeflate_alloc_compressor(2), &libdeflate_free_compressor);
  if (!compressor) {
    throw std::bad_alloc();
  }
  std::string packed(libdeflate_zlib_compress_bound(compressor.get(), bytes.size()), '\0');
  packed.resize(libdeflate_zlib_compress(compressor.get(), bytes.data(), bytes.size(),
                                         packed.data(), packed.size()));
  return packed;
}

std::string pack_by_planes(std::span<const std::byte> bytes, std::size_t element_bytes) {
  // zlib's own checksum is slow, so it writes the bare blocks, and the frame is added here.
  z_stream stream{};
  require_zlib(deflateInit2(&stream, 1, Z_DEFLATED, -MAX_WBITS, 7, Z_RLE) == Z_OK);
  const std::unique_ptr<z_stream, decltype(&deflateEnd)> ending(&stream, &deflateEnd);
  std::string packed = "\x78\x01";
  std::uint32_t checksum = 1;

  std::vector<Bytef> plane(bytes.size() / element_bytes);
  std::string blocks_of_zeros;
  for (std::size_t place = 0; place < element_bytes; ++place) {
    Bytef* next = plane.data();
    Bytef any_bits = 0;
    for (std::size_t at = place; at < bytes.size(); at += element_bytes) {
      any_bits |= * next++ = static_cast<Bytef>(bytes[at]);
    }
    checksum = libdeflate_adler32(checksum, plane.data(), plane.size());
    if (any_bits == 0 && blocks_of_zeros.empty()) {
      blocks_of_zeros = blocks_of(plane, stream);
    }
    packed += any_bits == 0 ? blocks_of_zeros : blocks_of(plane, stream);
  }

  packed += {'\x03', '\x00'};  // An empty last block.
  for (const int shift : {24, 16, 8, 0}) {
    packed += static_cast<char>(checksum >> shift);
  }
  return packed;
}

}  // namespace ptnest
