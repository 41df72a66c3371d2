#include "models/known_pulsar/simulation.hpp"

#include <cmath>

#include "ptnest/random.hpp"

namespace ptnest::known_pulsar {
namespace {

// No sampler's run has this number, so the noise is independent of the sampling of the same seed.
constexpr std::uint64_t noise_run = ~std::uint64_t{0} - 1;

}  // namespace

// Half of the one-sided density is at positive frequencies, and half of that is in each part.
double NoisePlan::sigma() const {
  return std::sqrt(psd / (4.0 * step_seconds));
}

Series simulate_noise(const Detector& detector, const NoisePlan& plan, std::uint64_t seed) {
  const std::uint64_t slot = 256 * detector.name.front() + detector.name.back();
  Random random({.seed = seed, .run = noise_run, .slot = slot});
  const double sigma = plan.sigma();

  Series series;
  series.detector = detector.name;
  series.times.resize(plan.samples);
  series.values.resize(plan.samples);
  for (std::size_t i = 0; i < plan.samples; ++i) {
    series.times[i] = plan.start_gps + i * plan.step_seconds;
    series.values[i].real(sigma * random.normal());
    series.values[i].imag(sigma * random.normal());
  }
  return series;
}

void inject(const Amplitudes& amplitudes, const AntennaPattern& pattern, Series& series) {
  const std::vector<std::complex<double>> signal =
      heterodyned_signal(signal_coefficients(amplitudes), pattern, series.times);
  for (std::size_t i = 0; i < series.size(); ++i) {
    series.values[i] += signal[i];
  }
}

}  // namespace ptnest::known_pulsar
