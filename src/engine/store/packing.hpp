#pragma once

#include <cstddef>
#include <span>
#include <string>

// Streams in zlib's format, as HDF5's deflate filter reads them.
namespace ptnest {

std::string pack_whole(std::span<const std::byte> bytes);

/// Of the shuffled bytes: a plane with the first byte of every element, then the second, and so on.
/// Planes of numbers have runs, or few values, or are noise, so no time goes on seeking repeats.
std::string pack_by_planes(std::span<const std::byte> bytes, std::size_t element_bytes);

}  // namespace ptnest
