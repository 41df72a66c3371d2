#include "models/known_pulsar/signal.hpp"

#include <cmath>

namespace ptnest::known_pulsar {

Coefficients signal_coefficients(const Amplitudes& amplitudes) {
  const auto [h0, phi0, psi, cos_iota] = amplitudes;
  const std::complex<double> phase = std::polar(1.0, 2.0 * phi0);
  const std::complex<double> plus = 0.25 * h0 * (1.0 + cos_iota * cos_iota) * phase;
  const std::complex<double> cross = std::complex(0.0, -0.5 * h0 * cos_iota) * phase;

  const double cosine = std::cos(2.0 * psi);
  const double sine = std::sin(2.0 * psi);
  return {plus * cosine - cross * sine, plus * sine + cross * cosine};
}

std::vector<std::complex<double>> heterodyned_signal(const Coefficients& signal,
                                                     const AntennaPattern& pattern,
                                                     std::span<const double> times) {
  std::vector<std::complex<double>> values;
  values.reserve(times.size());

  SiderealClock clock;
  for (const double time : times) {
    const AntennaResponse response = pattern.at(clock.phasor(time));
    values.push_back(signal.a * response.plus + signal.b * response.cross);
  }
  return values;
}

}  // namespace ptnest::known_pulsar
