#include "analyses/follow_up/amplitude_posterior.hpp"

#include <algorithm>
#include <cmath>

#include "astro/constants.hpp"

namespace ptnest::analyses::follow_up {
namespace {

/// The sums along the two polarisations of one angle ψ, so that a step in cos ι needs no sines.
struct TurnedSums {
  TurnedSums(const gw::fstat::CoherentSums& sums, double angle) : polarisation(angle) {
    const double c = std::cos(2.0 * angle);
    const double s = std::sin(2.0 * angle);
    plus = c * sums.fa + s * sums.fb;
    cross = s * sums.fa - c * sums.fb;
    plus_power = c * c * sums.aa + s * s * sums.bb + 2.0 * c * s * sums.ab;
    cross_power = sums.aa + sums.bb - plus_power;
  }

  double polarisation;
  std::complex<double> plus;
  std::complex<double> cross;
  double plus_power;
  double cross_power;
};

struct AmplitudeTrial {
  TurnedSums turned;
  double cos_inclination;
  std::complex<double> c = {};  ///< h0 exp(iφ).

  // The weight is exp(exponent) / divisor.
  double exponent = -infinity;
  double divisor = 1.0;
};

/// For one orientation the likelihood is a Gaussian in c, from which c is drawn. The weight is that
/// Gaussian's integral times the prior's density, which is 1 / |c|.
AmplitudeTrial try_orientation(const TurnedSums& turned, double cos_inclination, Random& random) {
  // These are Amplitude::coefficients() for a strain of one.
  const double plus = 0.25 * (1.0 + cos_inclination * cos_inclination);
  const double cross = 0.5 * cos_inclination;
  const std::complex<double> match =
      plus * turned.plus + cross * std::complex(turned.cross.imag(), -turned.cross.real());
  const double precision = plus * plus * turned.plus_power + cross * cross * turned.cross_power;
  if (std::abs(cos_inclination) > 1.0 || !(precision > 0.0)) {
    return {turned, cos_inclination};
  }

  const std::complex<double> noise{random.normal(), random.normal()};
  const std::complex<double> c = match / precision + std::sqrt(0.5 / precision) * noise;
  return {turned, cos_inclination, c, std::norm(match) / precision,
          precision * std::sqrt(std::norm(c))};
}

}  // namespace

gw::fstat::Amplitude draw_amplitude(const gw::fstat::CoherentSums& sums, Random& random) {
  constexpr int steps = 150;
  const auto [alpha, beta] = sums.best_coefficients();
  const auto best = gw::fstat::Amplitude::from_coefficients(alpha, beta);
  AmplitudeTrial state = try_orientation({sums, best.polarisation}, best.cos_inclination, random);

  // The posterior's width is from 1 / SNR, for a linear polarisation, to the prior's.
  const double log_shortest = -0.5 * std::log(1.0 + sums.two_f());
  for (int step = 0; step < steps; ++step) {
    const double jump = std::exp(log_shortest * random.uniform()) * random.normal();
    const double angle = state.turned.polarisation + jump;
    const AmplitudeTrial trial =
        step % 2 == 0
            ? try_orientation(state.turned, state.cos_inclination + jump, random)
            : try_orientation({sums, angle - 0.5 * astro::pi * std::rint(angle * 2.0 / astro::pi)},
                              state.cos_inclination, random);
    if (random.uniform() * trial.divisor <
        state.divisor * std::exp(std::min(trial.exponent - state.exponent, 100.0))) {
      state = trial;
    }
  }

  const double phase = std::arg(state.c);
  return {std::abs(state.c), state.cos_inclination, state.turned.polarisation,
          phase < 0.0 ? phase + astro::two_pi : phase};
}

}  // namespace ptnest::analyses::follow_up
