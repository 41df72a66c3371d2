#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace ptnest::gw {

/// For each key, how many of the keys are less. None may be negative. It compares all pairs in
/// SIMD, which for a few hundred is faster than any sort. `counts` ends up longer than the keys.
void count_lesser(std::span<const std::int32_t> keys, std::vector<std::int32_t>& counts);

}  // namespace ptnest::gw
