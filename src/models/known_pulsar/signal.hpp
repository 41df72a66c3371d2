#pragma once

#include <complex>
#include <span>
#include <vector>

#include "astro/antenna.hpp"

// Equation numbers in this folder are those of Pitkin et al. (2017), arXiv:1705.08978.

namespace ptnest::known_pulsar {

/// The signal of a triaxial star at twice its spin frequency. Angles are in radians.
struct Amplitudes {
  double h0 = 0.0;
  double phi0 = 0.0;  ///< The star's rotational phase, which is half the wave's.
  double psi = 0.0;
  double cos_iota = 0.0;
};

/// A heterodyned signal, as the multiples of a(t) and b(t) that make it up.
struct Coefficients {
  std::complex<double> a;
  std::complex<double> b;
};

/// Equation 8, turned through the polarisation angle as in equation C8.
Coefficients signal_coefficients(const Amplitudes& amplitudes);

/// The signal in one detector at each of the GPS times.
std::vector<std::complex<double>> heterodyned_signal(const Coefficients& signal,
                                                     const AntennaPattern& pattern,
                                                     std::span<const double> times);

}  // namespace ptnest::known_pulsar
