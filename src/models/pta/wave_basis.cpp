#include "models/pta/wave_basis.hpp"

#include <Eigen/QR>
#include <cmath>

#include "astro/kepler.hpp"

namespace ptnest::pta {
namespace {

/// The frequencies of a wide window are nearly dependent. This keeps their coefficients small.
constexpr double damping = 1e-8;

}  // namespace

void WaveBasis::evaluate(double x, double* values) const {
  const double height = std::exp(taper * x * x);
  const SineCosine step = SineCosine::of(spacing * x);
  SineCosine wave = SineCosine::of(-spacing * x * negative_frequencies);
  for (std::size_t k = 0; k < frequencies; ++k) {
    *values++ = height * wave.cos;
    *values++ = height * wave.sin;
    wave = wave.plus(step);
  }

  for (std::size_t k = 0; k < polynomials; ++k) {
    values[k] = k >= 2 ? 2.0 * x * values[k - 1] - values[k - 2] : k == 1 ? x : 1.0;
  }
}

Window::Window(std::size_t width) : nodes(chebyshev_nodes(width)), rows(2 * width, 2 * width) {
  const auto count = static_cast<Eigen::Index>(width);
  Eigen::MatrixXd system(4 * count, 2 * count);
  system.bottomRows(2 * count) = damping * Eigen::MatrixXd::Identity(2 * count, 2 * count);
  for (Eigen::Index j = 0; j < count; ++j) {
    const double height = std::exp(WaveBasis::taper * nodes[j] * nodes[j]);
    for (Eigen::Index k = 0; k < count; ++k) {
      const double angle = (k - 0.5 * (count - 1)) * WaveBasis::spacing * nodes[j];
      system(j, 2 * k) = height * std::cos(angle);
      system(j, 2 * k + 1) = height * std::sin(angle);
      system(count + j, 2 * k) = system(j, 2 * k + 1);
      system(count + j, 2 * k + 1) = -system(j, 2 * k);
    }
  }

  const Eigen::HouseholderQR<Eigen::MatrixXd> qr(system);
  for (Eigen::Index j = 0; j < 2 * count; ++j) {
    const Eigen::VectorXd sample = Eigen::VectorXd::Unit(4 * count, j);
    Eigen::Map<Eigen::VectorXd>(rows[j], 2 * count) = qr.solve(sample);
  }
}

std::vector<double> chebyshev_nodes(std::size_t count) {
  std::vector<double> nodes(count);
  for (std::size_t j = 0; j < count; ++j) {
    nodes[j] = std::cos(astro::pi * (j + 0.5) / count);
  }
  return nodes;
}

}  // namespace ptnest::pta
