#include "engine/priors/parameter_grid.hpp"

#include <gtest/gtest.h>

#include <bit>

#include "ptnest/random.hpp"

namespace ptnest {
namespace {

TEST(ParameterGrid, MovesAPointByAMillionthOfItsSizeOrOfItsPrior) {
  const Prior prior({log_uniform_prior("wide", 1e-40, 1e-20), uniform_prior("narrow", 1e9, 1e9 + 9),
                     gaussian_prior("sharp", 3.0, 1e-6), uniform_prior("whole", 0.0, 1.0)});
  const ParameterGrid grid(prior, std::vector<std::size_t>{0, 1, 2});
  Random random(1);
  for (int trial = 0; trial < 1000; ++trial) {
    std::vector<double> exact(4);
    prior.transform(
        std::vector{random.uniform(), random.uniform(), random.uniform(), random.uniform()}, exact);
    std::vector<double> point = exact;
    grid.snap(point);

    EXPECT_NEAR(point[0], exact[0], 1e-6 * exact[0]);
    EXPECT_NEAR(point[1], exact[1], 1e-6 * 9.0);
    EXPECT_NEAR(point[2], exact[2], 1e-6 * 3e-6);
    EXPECT_EQ(point[3], exact[3]);
    EXPECT_GE(std::countr_zero(std::bit_cast<std::uint64_t>(point[0])), 32);
  }
}

TEST(ParameterGrid, NeverLeavesThePrior) {
  const Prior prior({uniform_prior("x", 0.0, 1.0)});
  std::vector point = {1.0 - 1e-12};
  ParameterGrid(prior, std::vector<std::size_t>{0}).snap(point);
  EXPECT_EQ(point[0], 1.0 - 1e-12);
}

}  // namespace
}  // namespace ptnest
