#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "astro/antenna.hpp"
#include "models/known_pulsar/signal.hpp"
#include "series/chunks.hpp"
#include "series/series.hpp"

namespace ptnest::known_pulsar {

/// Σ|B - y|² - Σ|B|² is the dot product of seven factors of the signal and seven sums over the data
/// (appendix C). With y = A a(t) + C b(t), they are, in order:
///
///   signal   |A|²   |C|²   Re AC*   Re A        Im A        Re C        Im C
///   data     Σa²    Σb²    2Σab     -2Σa Re B   -2Σa Im B   -2Σb Re B   -2Σb Im B
using Terms = std::array<double, 7>;

/// One chunk, whose Student's t log-likelihood ratio is -samples · ln(1 + signal · relative_sums).
struct ChunkSums {
  double samples = 0.0;
  Terms relative_sums{};  ///< Divided by Σ|B|².
};

enum class Likelihood {
  student_t,  ///< Equation 12: each chunk's variance is unknown.
  gaussian,   ///< Equation 13.
};

/// All that the likelihood needs of one series.
struct StreamSums {
  std::string name;
  Likelihood likelihood = Likelihood::student_t;
  std::vector<ChunkSums> chunks;    ///< Empty for the Gaussian likelihood.
  Terms weighted_sums{};            ///< Over all samples, each divided by its variance.
  double log_noise_evidence = 0.0;  ///< Equation 14 or 15.

  /// Equation 28.
  double squared_snr(const Coefficients& signal) const;
};

/// Sums a series whose noise is stationary within each chunk.
StreamSums sum_chunks(std::string name, const Series& series, std::span<const Chunk> chunks,
                      const AntennaPattern& pattern, Likelihood likelihood);

/// Sums a series that has its own standard deviations, for the Gaussian likelihood.
StreamSums sum_with_sigmas(std::string name, const Series& series, const AntennaPattern& pattern);

}  // namespace ptnest::known_pulsar
