#include "engine/samplers/common/resample.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "ptnest/prior.hpp"
#include "ptnest/random.hpp"

namespace ptnest {
namespace {

TEST(SortedOrder, IsThatOfAStableSort) {
  Random random(1);
  for (const std::size_t count : {0, 1, 100, 5000}) {
    std::vector<double> values(count);
    std::ranges::generate(values, [&] {
      const std::array kinds = {random.normal(), 1e6 + 1e-6 * random.normal(), 0.0, -0.0,
                                -infinity,       1.0 * random.index(5)};
      return kinds[random.index(kinds.size())];
    });
    std::vector<std::size_t> expected(count);
    std::iota(expected.begin(), expected.end(), 0);
    std::ranges::stable_sort(expected, {}, [&](std::size_t index) { return values[index]; });
    EXPECT_EQ(sorted_order(values), expected);
  }
}

}  // namespace
}  // namespace ptnest
