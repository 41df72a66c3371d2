#include "core/prior_density.hpp"

#include <cmath>

namespace ptnest {

std::vector<double> log_prior_densities(const Prior& prior, std::span<const double> points) {
  std::vector<double> sums(prior.size() > 0 ? points.size() / prior.size() : 0);
  for (const PriorTermPointer& term : prior.terms()) {
    std::vector<std::size_t> columns;
    for (const Parameter& parameter : term->parameters()) {
      columns.push_back(prior.find(parameter.name).value_or(0));
    }

    const auto* const density = dynamic_cast<const PriorDensity*>(term.get());
    std::vector<double> values(columns.size());
    for (std::size_t row = 0; row < sums.size(); ++row) {
      for (std::size_t i = 0; i < columns.size(); ++i) {
        values[i] = points[row * prior.size() + columns[i]];
      }
      sums[row] += density != nullptr ? density->log_density(values.data()) : std::nan("");
    }
  }
  return sums;
}

}  // namespace ptnest
