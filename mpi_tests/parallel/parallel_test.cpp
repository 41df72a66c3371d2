// Every rank runs every test, under mpirun.

#include <gtest/gtest.h>

#include <algorithm>
#include <chrono>
#include <numeric>
#include <thread>

#include "engine/parallel/call_farm.hpp"
#include "engine/parallel/call_pool.hpp"
#include "engine/parallel/node_memory.hpp"
#include "ptnest/error.hpp"
#include "world.hpp"

namespace ptnest {
namespace {

std::vector<double> count_up(Share share) {
  std::vector<double> values(share.size());
  std::iota(values.begin(), values.end(), static_cast<double>(share.begin));
  return values;
}

// The sizes go in envelopes, in parcels and by broadcast.
TEST(PackedExchange, JoinsAndAddsInOneGo) {
  for (const std::size_t size : {0, 3, 1000, 100'000}) {
    std::vector<double> first = count_up(world->share(size));
    std::vector<double> second = count_up(world->share(7));
    double count = world->rank();
    PackedExchange().join(first).add(count).join(second).run(*world);

    EXPECT_TRUE(first == count_up({0, size}));
    EXPECT_EQ(second, count_up({0, 7}));
    EXPECT_EQ(count, world->size() * (world->size() - 1) / 2);
  }
}

TEST(PackedExchange, CarriesAnyText) {
  const auto text_of = [](std::size_t rank) { return std::string(5 * rank, '\xff'); };
  const std::vector<std::string> texts = world->collect(text_of(world->rank()));
  ASSERT_EQ(texts.size(), world->size());
  for (std::size_t rank = 0; rank < texts.size(); ++rank) {
    EXPECT_EQ(texts[rank], text_of(rank));
  }
  EXPECT_EQ(world->broadcast(text_of(world->rank() + 1)), text_of(1));
  EXPECT_EQ(world->maximum(-static_cast<int>(world->rank()) - 1), -1);
}

class SlowSquare final : public Model {
 public:
  SlowSquare() : Model(Prior({uniform_prior("x", 0.0, 1e3)})) {}

  void log_likelihood(std::span<const double> points, std::span<double> values) override {
    for (std::size_t row = 0; row < values.size(); ++row) {
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
      values[row] = points[row] * points[row];
      ++calls;
    }
  }

  double calls = 0.0;
};

TEST(CallPool, IdleRanksTakeWhatABusyOneHasWaiting) {
  SlowSquare model;
  CallPool pool(model);
  const std::vector<double> points = count_up({0, world->rank() == 1 ? 100U : 0U});
  for (int round = 0; round < 3; ++round) {
    std::vector<double> values(points.size());
    pool.evaluate(points, values);
    pool.finish_round(*world);
    for (std::size_t row = 0; row < points.size(); ++row) {
      EXPECT_EQ(values[row], row * row);
    }
  }

  // The first round shows that the calls are dear.
  const std::vector<double> calls = world->join({model.calls});
  EXPECT_EQ(std::reduce(calls.begin(), calls.end()), 300.0);
  EXPECT_LT(calls[1], 250.0);
}

TEST(CallFarm, EveryRankMakesSomeOfTheCoordinatorsCalls) {
  SlowSquare model;
  CallFarm farm(model, *world);
  if (world->is_coordinator()) {
    const CallFarm::Opening opening(farm);
    for (const std::size_t count : {0, 1, 4, 5, 600}) {
      std::vector<double> values(count);
      CallPool(model).evaluate(count_up({0, count}), values);
      for (std::size_t row = 0; row < count; ++row) {
        EXPECT_EQ(values[row], row * row);
      }
    }
    farm.dismiss({7.0});
  } else {
    EXPECT_EQ(farm.serve(), std::vector({7.0}));
  }

  const std::vector<double> calls = world->join({model.calls});
  EXPECT_EQ(std::reduce(calls.begin(), calls.end()), 610.0);
  EXPECT_GT(std::ranges::min(calls), 0.0);
}

/// Each piece is marked with the rank that filled it, plus 1.
std::vector<double> fillers_of(const std::string& key) {
  const auto values = node_array(key, 4, 4, [](std::size_t piece, std::span<double> all) {
    all[piece] += 1.0 + world->rank();
  });
  return {values.get(), values.get() + 4};
}

TEST(NodeMemory, RanksThatWantTheSameShareItAndItsFilling) {
  const NodeMemory memory;
  const std::vector<double> own(4, 1.0 + world->rank());
  set_up_together(*world, [&] {
    EXPECT_EQ(fillers_of("all"), std::vector<double>({1, 2, 3, 4}));
    if (world->rank() == 1) {
      EXPECT_EQ(fillers_of("one"), own);
    } else if (world->rank() > 1) {
      EXPECT_EQ(fillers_of("two"), std::vector<double>({3, 4, 3, 4}));
    }
  });
  EXPECT_EQ(fillers_of("all"), own);
}

TEST(NodeMemory, AFailureLeavesNoRankWaiting) {
  const NodeMemory memory;
  const auto set_up = [] {
    if (world->rank() == 0) {
      throw InputError("before asking");
    }
    node_array("all", 4, 4, [](std::size_t piece, std::span<double>) {
      if (piece == 2) {
        throw InputError("in filling");
      }
    });
  };
  EXPECT_THROW(set_up_together(*world, set_up), InputError);
}

}  // namespace
}  // namespace ptnest

int main(int argc, char** argv) {
  GTEST_FLAG_SET(brief, true);
  testing::InitGoogleTest(&argc, argv);
  const ptnest::MpiSession session;
  ptnest::world = &session.world();
  return session.world().maximum(RUN_ALL_TESTS());
}
