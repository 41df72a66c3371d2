#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "ptnest/model.hpp"

namespace ptnest::testing {

/// A model from a function of one point.
class FunctionModel : public Model {
 public:
  using Function = std::function<double(std::span<const double>)>;

  FunctionModel(Prior prior, Function function)
      : Model(std::move(prior)), function_(std::move(function)) {}

  void log_likelihood(std::span<const double> points, std::span<double> log_ratios) override {
    for (std::size_t row = 0; row < log_ratios.size(); ++row) {
      log_ratios[row] = function_(points.subspan(row * prior().size(), prior().size()));
    }
  }

 private:
  Function function_;
};

/// x0, x1, ... each uniform between the same bounds.
inline Prior uniform_box(std::size_t dimension, double lower, double upper) {
  std::vector<PriorTermPointer> terms;
  for (std::size_t axis = 0; axis < dimension; ++axis) {
    terms.push_back(uniform_prior("x" + std::to_string(axis), lower, upper));
  }
  return Prior(terms);
}

inline bool has_warning(const Result& result, std::string_view part) {
  return std::ranges::any_of(result.warnings, [&](const std::string& warning) {
    return warning.find(part) != std::string::npos;
  });
}

}  // namespace ptnest::testing
