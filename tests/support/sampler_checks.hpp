#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <memory>
#include <vector>

#include "ptnest/model.hpp"
#include "ptnest/sampler.hpp"

// Checks that hold for either sampler.
namespace ptnest::testing {

using SamplerMaker = std::function<std::unique_ptr<Sampler>(std::uint64_t seed)>;

/// (ln Z - exact) / quoted error, for seeds 1 to `seeds`.
inline std::vector<double> pulls(const SamplerMaker& make, double exact, std::uint64_t seeds) {
  std::vector<double> values;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    const Evidence evidence = make(seed)->run().bayes_factor;
    values.push_back((evidence.log_value - exact) / evidence.error);
  }
  return values;
}

/// Hands the state to a new sampler after every step, and expects the unbroken run's result.
inline void expect_resumes_exactly(const SamplerMaker& make) {
  std::unique_ptr<Sampler> sampler = make(1);
  while (!sampler->finished()) {
    sampler->step();
    const Record state = sampler->save();
    sampler = make(1);
    sampler->restore(state);
  }

  const Result resumed = sampler->result();
  const Result unbroken = make(1)->run();
  EXPECT_EQ(resumed.bayes_factor.log_value, unbroken.bayes_factor.log_value);
  EXPECT_EQ(resumed.likelihood_calls, unbroken.likelihood_calls);
  EXPECT_TRUE(resumed.samples.values == unbroken.samples.values);
  EXPECT_TRUE(resumed.diagnostics.entries() == unbroken.diagnostics.entries());
}

/// The posterior mean of a function of the parameters.
inline double mean_of(const Samples& samples,
                      const std::function<double(std::span<const double>)>& function) {
  double mean = 0.0;
  for (std::size_t row = 0; row < samples.size(); ++row) {
    mean += std::exp(samples.log_weight[row]) * function(samples.row(row));
  }
  return mean;
}

}  // namespace ptnest::testing
