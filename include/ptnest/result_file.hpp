#pragma once

#include <filesystem>

#include "ptnest/ranks.hpp"
#include "ptnest/result.hpp"

namespace ptnest {

/// Writes an HDF5 file. Every rank calls it with the same result, and writes its share. A failure
/// leaves any earlier file as it was.
void write_result(const std::filesystem::path& path, const Result& result, const Ranks& ranks = {});

/// Reads a result of ptnest, or the nested or posterior samples of lppen. Throws InputError.
Result read_result(const std::filesystem::path& path);

}  // namespace ptnest
