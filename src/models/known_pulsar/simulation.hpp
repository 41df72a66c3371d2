#pragma once

#include <cstddef>
#include <cstdint>

#include "astro/antenna.hpp"
#include "astro/detector.hpp"
#include "models/known_pulsar/signal.hpp"
#include "series/series.hpp"

namespace ptnest::known_pulsar {

/// An unbroken stretch of white Gaussian noise.
struct NoisePlan {
  double psd = 0.0;  ///< One-sided, of the strain before heterodyning, in 1/Hz.
  double start_gps = 0.0;
  double step_seconds = 0.0;
  std::size_t samples = 0;

  /// The standard deviation of a sample's real part, and of its imaginary part.
  double sigma() const;
};

/// A detector's noise depends on the seed alone, whichever other detectors are simulated.
Series simulate_noise(const Detector& detector, const NoisePlan& plan, std::uint64_t seed);

/// Adds a signal to every sample.
void inject(const Amplitudes& amplitudes, const AntennaPattern& pattern, Series& series);

}  // namespace ptnest::known_pulsar
