#include "engine/samplers/common/scout.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "engine/numerics/log_sum.hpp"
#include "engine/numerics/normal.hpp"
#include "support/function_model.hpp"

namespace ptnest::testing {
namespace {

double log_round_gaussian(ConstPoint x, double centre, double sigma) {
  double sum = 0.0;
  for (const double value : x) {
    sum -= 0.5 * (std::pow((value - centre) / sigma, 2) + log_two_pi) + std::log(sigma);
  }
  return sum;
}

/// With `resumes`, each step is made by a new scout that restores the last one's state.
Scout scouted(Model& model, std::uint64_t seed, bool resumes = false) {
  Evaluator evaluator(model);
  const Ranks ranks;
  Scout scout(model.prior());
  scout.start({}, 20'000);
  for (std::uint64_t round = 0; !scout.finished(); ++round) {
    scout.step({{seed}, round, evaluator, ranks});
    if (resumes) {
      const Record state = scout.save();
      scout = Scout(model.prior());
      scout.restore(state);
    }
  }
  return scout;
}

FunctionModel unequal_pair() {
  return {uniform_box(8, -1.0, 1.0), [](ConstPoint x) {
            return log_add(log_round_gaussian(x, -0.4, 0.06), log_round_gaussian(x, 0.4, 0.03));
          }};
}

TEST(Scout, FindsAndWeighsANarrowModeBesideAWideOne) {
  FunctionModel model = unequal_pair();
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    const Scout scout = scouted(model, seed);
    ASSERT_EQ(scout.peaks().size(), 2U) << seed;
    for (const Peak& peak : scout.peaks()) {
      EXPECT_NEAR(peak.log_evidence, std::log(0.85) - 8.0 * std::log(2.0), 0.3) << seed;
    }
  }
}

TEST(Scout, APeakIsMissedOnlyIfTheSamplesLackIt) {
  FunctionModel model = unequal_pair();
  const Scout scout = scouted(model, 1);
  const double log_evidence = -8.0 * std::log(2.0);
  const std::vector<double> log_weights(400, -std::log(400.0));
  Random random(1);

  Points samples(8, 400);
  for (std::size_t row = 0; row < samples.size(); ++row) {
    scout.draw_near(0, random, samples[row]);
  }
  const std::vector<MissedPeak> missed = scout.missed(samples, log_weights, log_evidence, 0.01);
  ASSERT_EQ(missed.size(), 1U);
  EXPECT_EQ(missed[0].index, 1U);

  for (std::size_t row = 0; row < samples.size(); row += 2) {
    scout.draw_near(1, random, samples[row]);
  }
  EXPECT_TRUE(scout.missed(samples, log_weights, log_evidence + std::log(2.0), 0.01).empty());
}

TEST(Scout, MeasuresASpikeAndNotTheSlabUnderIt) {
  FunctionModel model(uniform_box(16, -1.0, 1.0), [](ConstPoint x) {
    return log_add(log_round_gaussian(x, 0.1, 0.15), 3.0 + log_round_gaussian(x, 0.1, 0.01));
  });

  // Climbs that stall on the spike's flanks may leave further peaks, which must weigh nothing.
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    const Scout scout = scouted(model, seed);
    double log_total = -infinity;
    for (const Peak& peak : scout.peaks()) {
      log_total = log_add(log_total, peak.log_evidence);
    }
    EXPECT_NEAR(log_total, 3.0 + std::log(0.85) - 16.0 * std::log(2.0), 0.3) << seed;
  }
}

TEST(Scout, FollowsAThinRidgeAcrossTheSeamOfAnAngle) {
  FunctionModel model(Prior({periodic_prior("angle", 0.0, 2.0 * M_PI), gaussian_prior("x", 0, 1)}),
                      [](ConstPoint x) { return 1e4 * (std::cos(x[0] - 0.2 * x[1]) - 1.0); });
  const Scout scout = scouted(model, 1);
  ASSERT_EQ(scout.peaks().size(), 1U);
  EXPECT_NEAR(scout.peaks()[0].log_evidence, std::log(0.86 * 0.01) - 0.5 * log_two_pi, 0.3);
}

TEST(Scout, CopiesAPeakToEveryOrderOfLikeSources) {
  FunctionModel model(uniform_box(5, -1.0, 1.0), [](ConstPoint x) {
    std::vector<double> misses(x.begin(), x.end());
    std::ranges::sort(misses);
    for (std::size_t rank = 0; rank < misses.size(); ++rank) {
      misses[rank] = (misses[rank] - 0.3 * rank + 0.6) / (rank + 1.0);
    }
    return log_round_gaussian(misses, 0.0, 0.005);
  });
  const Scout scout = scouted(model, 1);
  ASSERT_EQ(scout.peaks().size(), 120U);
  for (const Peak& peak : scout.peaks()) {
    const std::vector<double>& centre = peak.shape.centre();
    EXPECT_GT(peak.shape.variance(std::ranges::max_element(centre) - centre.begin()),
              15.0 * peak.shape.variance(std::ranges::min_element(centre) - centre.begin()));
  }
}

TEST(Scout, ResumesExactly) {
  FunctionModel model = unequal_pair();
  EXPECT_TRUE(scouted(model, 1, true).save().entries() == scouted(model, 1).save().entries());
}

}  // namespace
}  // namespace ptnest::testing
