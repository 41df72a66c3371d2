#include "analyses/analytic/test_problem.hpp"
#include "engine/numerics/normal.hpp"
#include "engine/samplers/nested/learned/harvest.hpp"
#include "ptnest/nested.hpp"
#include "support/function_model.hpp"
#include "support/sampler_checks.hpp"
#include "support/statistics.hpp"
#include "support/testing.hpp"

namespace ptnest::testing {
namespace {

using analyses::analytic::make_model;
using analyses::analytic::make_test_problem;

SamplerMaker learned_on(Model& model, NestedOptions options = {.live_points = 200}) {
  options.method = NestedMethod::learned;
  return
      [&model, options](std::uint64_t seed) { return make_nested_sampler(model, options, {seed}); };
}

/// Expects the exact evidence within the error, and no warning.
Result checked_learned_run(const char* name, std::size_t dimension,
                           const NestedOptions& options = {.live_points = 300}) {
  const auto problem = make_test_problem(name, {dimension});
  const std::unique_ptr<Model> model = make_model(problem);
  Result result = learned_on(*model, options)(1)->run();
  EXPECT_NEAR(result.log_evidence(), problem.exact_log_evidence(), 3.5 * result.bayes_factor.error)
      << name;
  EXPECT_LT(result.bayes_factor.error, 0.05) << name;
  EXPECT_EQ(result.warnings, std::vector<std::string>()) << name;
  return result;
}

// The quick part of bench/samplers/calibration.py.
TEST(Learned, ErrorsMatchTheScatter) {
  for (const char* const name : {"seam", "excluded", "bananas"}) {
    const auto problem = make_test_problem(name, {2});
    const std::unique_ptr<Model> model = make_model(problem);
    EXPECT_TRUE(are_standard_normal(pulls(learned_on(*model), problem.exact_log_evidence(), 30)))
        << name;
  }
}

TEST(Learned, ResumesExactly) {
  const std::unique_ptr<Model> model = make_model(make_test_problem("unequal-modes", {3}));
  expect_resumes_exactly(learned_on(*model));

  // With this few live points, densities are adjusted from level to level.
  const std::unique_ptr<Model> wide = make_model(make_test_problem("gaussian", {8}));
  expect_resumes_exactly(learned_on(*wide, {.live_points = 100}));
}

// Climbs stall all along these ridges, and none of their ends is a missed peak.
TEST(Learned, NoSeedChasesPeaksOnACurvedRidge) {
  const std::unique_ptr<Model> model = make_model(make_test_problem("bananas", {10}));
  const SamplerMaker make = learned_on(*model, {.live_points = 500, .effective_samples = 3000});
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    const Result result = make(seed)->run();
    EXPECT_LT(result.likelihood_calls, 50'000U) << seed;
    EXPECT_EQ(result.warnings, std::vector<std::string>()) << seed;
  }
}

TEST(Learned, FollowsAGaussianOfManyDimensionsWithFewCalls) {
  EXPECT_LT(checked_learned_run("turned-gaussian", 30).likelihood_calls, 250'000U);
}

TEST(Learned, NeedsFewCallsOnCurvedAndSkewedProblems) {
  const NestedOptions frugal{.live_points = 500, .effective_samples = 3000};
  EXPECT_LT(checked_learned_run("bananas", 10, frugal).likelihood_calls, 50'000U);

  const Result skewed = checked_learned_run("log-gamma", 10, frugal);
  EXPECT_LT(skewed.likelihood_calls, 47'000U);
  ASSERT_EQ(skewed.diagnostics.numbers("modes/weight").size(), 4U);
  EXPECT_NEAR(skewed.diagnostics.numbers("modes/weight").back(), 0.25, 0.04);
}

TEST(Learned, TakesInASpikeAndANarrowMode) {
  checked_learned_run("spike", 16);
  const Result pair = checked_learned_run("unequal-modes", 10);
  EXPECT_NEAR(mean_of(pair.samples, [](ConstPoint x) { return x[0] > 0.0; }), 0.5, 0.05);
}

TEST(Learned, FollowsAFunnelIntoItsNeck) {
  const Result result = checked_learned_run("funnel", 6, {.live_points = 500});
  const double below = mean_of(result.samples, [](ConstPoint x) { return x[0] < -6.0; });
  EXPECT_NEAR(below, 0.025, 0.012);
}

TEST(Learned, CopesWithPlateausEdgesAndAnIsland) {
  checked_learned_run("plateau", 3);
  checked_learned_run("half-gaussian", 1);
  checked_learned_run("island", 3);

  FunctionModel constant(uniform_box(2, 0.0, 1.0), [](ConstPoint) { return 12.5; });
  const Result flat = learned_on(constant)(1)->run();
  EXPECT_NEAR(flat.log_evidence(), 12.5, 4.0 * flat.bayes_factor.error);
  EXPECT_TRUE(has_warning(flat, "same value"));
}

TEST(Learned, AnyValueForImpossibleGivesTheSameEvidence) {
  for (const double impossible : {-infinity, -1e300, -1000.0, std::nan("")}) {
    FunctionModel model(uniform_box(2, -5.0, 5.0),
                        [&](ConstPoint x) { return x[0] > 4.9 ? -0.5 * x[1] * x[1] : impossible; });
    const Result result = learned_on(model)(1)->run();
    EXPECT_NEAR(result.log_evidence(), std::log(0.001) + 0.5 * log_two_pi,
                4.0 * result.bayes_factor.error)
        << impossible;
  }
}

TEST(Learned, ChainsBridgeFromAPoorDensityToThePosterior) {
  const auto problem = make_test_problem("gaussian", {6});
  const std::unique_ptr<Model> model = make_model(problem);
  nested::Space space(*model, {1}, {});

  // It has each parameter's spread, and none of their strong correlations.
  density::Cloud uncorrelated{density::Columns(6, 500), std::vector(500, 1.0)};
  Random random(1);
  std::ranges::generate(uncorrelated.points.values(), [&] { return 0.5 + 0.05 * random.normal(); });

  nested::Harvest harvest({uncorrelated, space.ranges(), {}}, 1024, 6);
  while (harvest.step(1000, space) == 0) {
    harvest = nested::Harvest(harvest.save(), 6);
  }
  const Evidence evidence = nested::weigh_draws(harvest.log_weights(), harvest.trials());
  EXPECT_LT(evidence.error, 0.1);
  EXPECT_NEAR(evidence.log_value, problem.exact_log_evidence(), 3.5 * evidence.error);
}

TEST(Learned, IsChosenForADearCallUnlessTheRunBeganOtherwise) {
  const std::unique_ptr<Model> model = make_model(make_test_problem("gaussian", {2}));
  const auto make = [&](double seconds) {
    return make_nested_sampler(*model, {.live_points = 200, .call_seconds = seconds}, {1});
  };
  EXPECT_TRUE(make(1e-3)->run().diagnostics.has("learned/levels"));

  const std::unique_ptr<Sampler> cheap = make(0.0);
  cheap->step();
  const std::unique_ptr<Sampler> dear = make(1e-3);
  dear->restore(cheap->save());
  EXPECT_EQ(dear->run().log_evidence(), cheap->run().log_evidence());
  EXPECT_FALSE(dear->result().diagnostics.has("learned/levels"));
}

TEST(NestedGoals, BothMethodsStopNearTheErrorThatIsAskedFor) {
  const auto problem = make_test_problem("gaussian", {3});
  const std::unique_ptr<Model> model = make_model(problem);
  for (const NestedOptions& options :
       {NestedOptions{.live_points = 200, .method = NestedMethod::learned, .evidence_error = 0.004},
        NestedOptions{.live_points = 200, .evidence_error = 0.006},
        NestedOptions{.live_points = 200, .importance = false, .evidence_error = 0.05}}) {
    const Evidence evidence = make_nested_sampler(*model, options, {1})->run().bayes_factor;
    EXPECT_LE(evidence.error, options.evidence_error);
    EXPECT_GT(evidence.error, 0.6 * options.evidence_error);
    EXPECT_NEAR(evidence.log_value, problem.exact_log_evidence(), 3.5 * evidence.error);
  }
}

TEST(NestedGoals, AnUnfinishedRunHasAResultAndKnowsHowFarItIs) {
  const auto problem = make_test_problem("gaussian", {4});
  const std::unique_ptr<Model> model = make_model(problem);
  for (const NestedMethod method : {NestedMethod::automatic, NestedMethod::learned}) {
    const auto make = [&] { return make_nested_sampler(*model, {.method = method}, {1}); };
    const double calls = make()->run().likelihood_calls;
    const std::unique_ptr<Sampler> sampler = make();
    EXPECT_FALSE(sampler->result_so_far());

    while (sampler->progress().likelihood_calls < 0.7 * calls) {
      sampler->step();
    }
    EXPECT_NEAR(sampler->progress().fraction_done.value_or(0.0), 0.7, 0.2);
    EXPECT_NEAR(sampler->result_so_far().value_or(Result()).log_evidence(),
                problem.exact_log_evidence(), 0.4);
  }
}

}  // namespace
}  // namespace ptnest::testing
