#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "models/known_pulsar/stream_sums.hpp"

namespace ptnest::known_pulsar {

/// Up to `capacity` points, with one array for each parameter so that SIMD lanes are points.
struct AmplitudeBlock {
  static constexpr std::size_t capacity = 64;
  using Column = std::array<double, capacity>;

  std::size_t size = 0;
  Column h0{};
  Column phi0{};
  Column psi{};
  Column cos_iota{};
};

/// Writes ln L - ln L(noise) of the streams together, for each point of the block.
void log_likelihood_ratios(std::span<const StreamSums> streams, const AmplitudeBlock& block,
                           double* log_ratios);

}  // namespace ptnest::known_pulsar
