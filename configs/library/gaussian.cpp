// A program of your own on ptnest's library: it samples a Gaussian, alone or under mpirun.
#include <cmath>
#include <iostream>
#include <numbers>
#include <ptnest/nested.hpp>
#include <ptnest/result_file.hpp>

class Gaussian : public ptnest::Model {
 public:
  Gaussian()
      : Model(ptnest::Prior(
            {ptnest::uniform_prior("x", -10.0, 10.0), ptnest::uniform_prior("y", -10.0, 10.0)})) {}

  void log_likelihood(std::span<const double> points, std::span<double> values) override {
    for (std::size_t row = 0; row < values.size(); ++row) {
      const double x = points[2 * row];
      const double y = points[2 * row + 1];
      values[row] = -0.5 * (x * x + y * y) - std::log(2.0 * std::numbers::pi);
    }
  }
};

int main() {
  const ptnest::MpiSession session;
  Gaussian model;
  const ptnest::Result result =
      ptnest::make_nested_sampler(model, {.live_points = 500}, {.seed = 1}, session.world())->run();
  ptnest::write_result("gaussian.h5", result, session.world());

  if (session.world().is_coordinator()) {
    std::cout << "ln Z = " << result.log_evidence() << " +- " << result.bayes_factor.error << '\n';
  }
}
