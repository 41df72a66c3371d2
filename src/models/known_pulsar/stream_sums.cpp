#include "models/known_pulsar/stream_sums.hpp"

#include <cmath>
#include <numbers>
#include <utility>

#include "core/normal.hpp"

namespace ptnest::known_pulsar {
namespace {

struct RunningSums {
  double power = 0.0;
  double aa = 0.0;
  double bb = 0.0;
  double ab = 0.0;
  std::complex<double> a_data;
  std::complex<double> b_data;

  void add(double a, double b, std::complex<double> value) {
    power += value.real() * value.real() + value.imag() * value.imag();
    aa += a * a;
    bb += b * b;
    ab += a * b;
    a_data += a * value;
    b_data += b * value;
  }

  Terms terms_over(double divisor) const {
    const std::complex<double> a_term = -2.0 * a_data / divisor;
    const std::complex<double> b_term = -2.0 * b_data / divisor;
    return {aa / divisor,  bb / divisor,  2.0 * ab / divisor, a_term.real(),
            a_term.imag(), b_term.real(), b_term.imag()};
  }
};

/// Equation 14, for one chunk.
double student_t_noise_evidence(double samples, double power) {
  return std::lgamma(samples) - std::numbers::ln2 - samples * std::log(std::numbers::pi * power);
}

/// Equation 15, for samples that share a variance.
double gaussian_noise_evidence(double samples, double power, double variance) {
  return -samples * (log_two_pi + std::log(variance)) - 0.5 * power / variance;
}

}  // namespace

double StreamSums::squared_snr(const Coefficients& signal) const {
  return std::norm(signal.a) * weighted_sums[0] + std::norm(signal.b) * weighted_sums[1] +
         (signal.a * std::conj(signal.b)).real() * weighted_sums[2];
}

StreamSums sum_chunks(std::string name, const Series& series, std::span<const Chunk> chunks,
                      const AntennaPattern& pattern, Likelihood likelihood) {
  StreamSums stream;
  stream.name = std::move(name);
  stream.likelihood = likelihood;

  SiderealClock clock;
  for (const Chunk& chunk : chunks) {
    RunningSums sums;
    for (std::size_t i = chunk.begin; i < chunk.end; ++i) {
      const AntennaResponse response = pattern.at(clock.phasor(series.times[i]));
      sums.add(response.plus, response.cross, series.values[i]);
    }

    const Terms weighted = sums.terms_over(chunk.variance);
    for (std::size_t term = 0; term < weighted.size(); ++term) {
      stream.weighted_sums[term] += weighted[term];
    }

    const double samples = chunk.size();
    if (likelihood == Likelihood::student_t) {
      stream.chunks.push_back({samples, sums.terms_over(sums.power)});
      stream.log_noise_evidence += student_t_noise_evidence(samples, sums.power);
    } else {
      stream.log_noise_evidence += gaussian_noise_evidence(samples, sums.power, chunk.variance);
    }
  }
  return stream;
}

StreamSums sum_with_sigmas(std::string name, const Series& series, const AntennaPattern& pattern) {
  SiderealClock clock;
  RunningSums sums;
  double log_sigmas = 0.0;
  for (std::size_t i = 0; i < series.size(); ++i) {
    const AntennaResponse response = pattern.at(clock.phasor(series.times[i]));
    const double weight = 1.0 / series.sigmas[i];
    sums.add(weight * response.plus, weight * response.cross, weight * series.values[i]);
    log_sigmas += std::log(series.sigmas[i]);
  }

  return {std::move(name),
          Likelihood::gaussian,
          {},
          sums.terms_over(1.0),
          gaussian_noise_evidence(series.size(), sums.power, 1.0) - 2.0 * log_sigmas};
}

}  // namespace ptnest::known_pulsar
