#include "engine/base/text.hpp"
#include "support/process.hpp"
#include "support/same_result.hpp"

namespace ptnest::testing {
namespace {

struct Case {
  const char* name;
  const char* options;
  std::vector<int> ranks;
};

class RankIndependence : public ::testing::TestWithParam<Case> {};

TEST_P(RankIndependence, OneSeedGivesOneAnswer) {
  const ScratchFolder folder;
  const Words command = Words{"analytic", "--seed", "7"} + split(GetParam().options, ' ');
  ptnest_output(command + Words{"--outfile", folder / "alone.h5"});

  for (const int ranks : GetParam().ranks) {
    const std::string outfile = folder / ("ranks-" + std::to_string(ranks) + ".h5");
    ptnest_output(command + Words{"--outfile", outfile}, ranks);
    EXPECT_TRUE(same_result(folder / "alone.h5", outfile));
  }
}

// Between them, the cases use every bound and every move of both samplers. From eight ranks on,
// the coordinator leads the learned method and ellipsoids.
INSTANTIATE_TEST_SUITE_P(
    Samplers, RankIndependence,
    ::testing::Values(
        Case{"NestedWithFurtherPasses",
             "--problem eggbox --live-points 400 --effective-samples 4000",
             {1, 2, 3, 5}},
        Case{"Tempering",
             "--problem eggbox --sampler tempering --walkers 7 --sweeps 64",
             {1, 2, 3, 5}},
        Case{"Learned",
             "--problem funnel --dimension 3 --live-points 400 --method learned",
             {2, 3, 8}},
        Case{"LedEllipsoids", "--problem shells --live-points 200 --method ellipsoids", {9}},
        Case{"LearnedWithModes",
             "--problem unequal-modes --dimension 6 --live-points 400 --call-cost 0.01",
             {3}},
        Case{"TemperingWithAScoutedPeak",
             "--problem spike --dimension 4 --sampler tempering --walkers 5 --particles 200 "
             "--sweeps 32",
             {3}},
        Case{"PosteriorOnly", "--problem funnel --posterior-only --particles 200 --sweeps 32", {3}},
        Case{"NestedSwitchingMethods", "--problem gaussian --dimension 12 --live-points 100", {3}},
        Case{"ConstantEfficiency",
             "--problem seam --live-points 200 --constant-efficiency 0.5",
             {3}},
        Case{"Slice", "--problem shells --live-points 200 --method slice", {3}},
        Case{"Walk", "--problem shells --live-points 200 --method walk", {3}},
        Case{"Ensemble",
             "--problem seam --live-points 100 --method ensemble --ensemble-stretch 1 "
             "--differential-evolution 1",
             {3}},
        Case{"MoreRanksThanStrands", "--problem excluded --live-points 30 --method slice", {5}},
        Case{"MoreRanksThanWalkers",
             "--problem excluded --sampler tempering --walkers 1 --rungs 4 --sweeps 64",
             {5}},
        Case{"NestedSlots", "--problem shells --live-points 100 --slots 150", {3}},
        Case{"LearnedSlots", "--problem seam --live-points 200 --method learned --slots 150", {3}},
        Case{"TemperingSlots", "--problem funnel --sampler tempering --slots 150 --sweeps 16", {3}},
        Case{"RunsOnGroups", "--problem plateau --live-points 100 --runs 4", {2, 5}}),
    [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace ptnest::testing
