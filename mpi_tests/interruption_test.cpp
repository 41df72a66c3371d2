// Each way in which a run can be cut short ends soon, says why and loses nothing that was saved.

#include <sched.h>
#include <sys/mount.h>

#include <csignal>
#include <fstream>

#include "engine/base/file_bytes.hpp"
#include "engine/store/output_lock.hpp"
#include "ptnest/result_file.hpp"
#include "support/same_result.hpp"
#include "support/troubled_plugin.hpp"

namespace ptnest::testing {
namespace {

constexpr double soon_seconds = 30.0;

class Interruption : public ::testing::Test {
 protected:
  Words command(const Words& more = {}) const {
    return analysis + Words{"--outfile", outfile} + more;
  }

  /// Leaves two checkpoints, one step apart.
  void stop_twice() const {
    for (int launch = 0; launch < 2; ++launch) {
      ASSERT_EQ(run_ptnest(command({"--max-time", "1e-6"})).status, 75);
    }
  }

  Outcome expect_failure(const Words& more, int ranks, std::string_view message) const {
    Outcome outcome = Process(ptnest_command(command(more), ranks)).wait(soon_seconds);
    EXPECT_TRUE(contains(outcome.errors, message));
    EXPECT_EQ(error_lines(outcome.errors), 1U) << outcome.errors;
    return outcome;
  }

  /// Returns what the resumed run said.
  std::string expect_resumes(int ranks = 0) const {
    std::filesystem::remove(folder / "orders");
    const Outcome outcome = run_ptnest(command(), ranks);
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_TRUE(contains(outcome.errors, "Resuming"));
    ptnest_output(analysis + Words{"--outfile", folder / "unbroken.h5"});
    EXPECT_TRUE(same_result(folder / "unbroken.h5", outfile));
    return outcome.errors;
  }

  ScratchFolder folder;
  Words analysis = Words{"plugin"} + troubled_options(folder);
  std::string outfile = folder / "out.h5";
};

TEST_F(Interruption, SignalsStopWithACheckpoint) {
  folder.write("orders", "sleep 500");
  for (const auto& [signal, ranks] :
       {std::pair(SIGTERM, 0), std::pair(SIGUSR1, 2), std::pair(SIGINT, 0)}) {
    Process process(ptnest_command(command(), ranks));
    ASSERT_TRUE(wait_until([&] { return OutputLock::is_held(outfile); }));
    process.signal(signal);
    EXPECT_EQ(process.wait(soon_seconds).status, 75) << signal;
  }
  expect_resumes(3);
}

// Each step would take over ten seconds.
TEST_F(Interruption, ALongStepStopsWithinAFewCallsAndLosesNone) {
  const auto calls_made = [&] {
    std::error_code absent;
    const std::size_t size = std::filesystem::file_size(folder / "orders.calls", absent);
    return absent ? 0 : size;
  };
  const auto stop_in_step = [&](int ranks) {
    folder.write("orders", "tally 300000");
    const std::size_t before = calls_made();
    Process process(ptnest_command(command({"--progress-interval", "0.1"}), ranks));
    ASSERT_TRUE(wait_until([&] { return calls_made() > before + 3; }));
    process.signal(SIGUSR1);
    const Outcome outcome = process.wait(soon_seconds);
    EXPECT_EQ(outcome.status, 75);
    EXPECT_TRUE(contains(outcome.errors, "a long step"));
    EXPECT_LT(calls_made(), before + 50);
  };

  const Words plugin = analysis;
  for (const Words& method :
       {Words{"--live-points", "200", "--method", "slice"},
        Words{"--sampler", "tempering", "--particles", "200", "--sweeps", "16"}}) {
    analysis = plugin + method;
    stop_in_step(0);
    folder.write("orders", "tally 0");
    ASSERT_EQ(run_ptnest(command({"--max-calls", "2000"})).status, 75);
    stop_in_step(2);
    stop_in_step(0);

    folder.write("orders", "tally 0");
    ptnest_output(command(), 3);
    EXPECT_EQ(calls_made(), read_result(outfile).likelihood_calls);
    ptnest_output(analysis + Words{"--outfile", folder / "unbroken.h5", "--overwrite"});
    EXPECT_TRUE(same_result(folder / "unbroken.h5", outfile));
    std::filesystem::remove(outfile);
    std::filesystem::remove(folder / "orders.calls");
  }
}

TEST_F(Interruption, ALedRunStopsInALongStepAndLosesNoCall) {
  analysis = analysis + Words{"--method", "learned", "--live-points", "200"};
  folder.write("orders", "tally 300000");
  Process process(ptnest_command(command(), 8));
  ASSERT_TRUE(wait_until([&] { return std::filesystem::exists(folder / "orders.calls"); }));
  process.signal(SIGUSR1);
  EXPECT_EQ(process.wait(soon_seconds).status, 75);
  EXPECT_LT(std::filesystem::file_size(folder / "orders.calls"), 200U);

  folder.write("orders", "tally 0");
  ASSERT_EQ(run_ptnest(command({"--max-calls", "2000"}), 8).status, 75);
  ptnest_output(command(), 9);
  EXPECT_EQ(std::filesystem::file_size(folder / "orders.calls"),
            read_result(outfile).likelihood_calls);
  ptnest_output(analysis + Words{"--outfile", folder / "unbroken.h5"});
  EXPECT_TRUE(same_result(folder / "unbroken.h5", outfile));
}

TEST_F(Interruption, CheckSaysWhatARunCanUseAndOneTooLargeIsRefused) {
  folder.write("orders", "sleep 50000");
  const std::string plan =
      ptnest_output(command({"--check", "--method", "slice", "--slots", "512"}));
  EXPECT_TRUE(contains(plan, " ms, at draws from the prior"));
  EXPECT_TRUE(contains(plan, "Ranks kept busy: about 512;"));

#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "the address sanitizer cannot start under a limit on addresses";
#endif
  const Words huge = ptnest_command(command({"--method", "slice", "--live-points", "1e7"}));
  const Outcome outcome = Process(Words{"prlimit", "--as=4000000000"} + huge).wait(soon_seconds);
  EXPECT_EQ(outcome.status, 2);
  EXPECT_TRUE(contains(outcome.errors, "this run cannot fit"));
}

TEST_F(Interruption, AFinishedResultIsLeftAlone) {
  const std::string summary = ptnest_output(command());
  const std::string before = read_file_bytes(outfile);

  const Outcome again = run_ptnest(command({"--live-points", "1e3"}), 2);
  EXPECT_EQ(again.status, 0);
  EXPECT_TRUE(contains(again.errors, "already finished"));
  EXPECT_EQ(again.output, summary);
  EXPECT_EQ(expect_failure({"--seed", "2"}, 2, "--seed differs").status, 2);
  EXPECT_EQ(expect_failure({"--overwrite", "--live-points", "1"}, 0, "live-points").status, 2);
  EXPECT_TRUE(read_file_bytes(outfile) == before);

  EXPECT_NE(ptnest_output(command({"--seed", "2", "--overwrite"})), summary);
}

TEST_F(Interruption, ChangedInputIsRefused) {
  stop_twice();
  const std::string prior = read_file_bytes(folder / "prior.txt");
  folder.write("prior.txt", "x uniform -8 9\ny uniform -9 9\n");
  EXPECT_EQ(expect_failure({}, 2, "--prior-file differs").status, 2);

  folder.write("prior.txt", prior);
  expect_resumes();
}

TEST_F(Interruption, ADamagedCheckpointFallsBackToTheOneBefore) {
  stop_twice();
  std::fstream(outfile + ".checkpoint", std::ios::in | std::ios::out).seekp(5000) << "damage";
  EXPECT_TRUE(contains(expect_resumes(2), "out.h5.checkpoint: this checkpoint is damaged"));
}

TEST_F(Interruption, TwoDamagedCheckpointsAreNamedAndKept) {
  stop_twice();
  std::filesystem::resize_file(outfile + ".checkpoint", 100);
  std::filesystem::resize_file(outfile + ".checkpoint.previous", 0);
  EXPECT_EQ(expect_failure({}, 2, "damaged or cut short").status, 2);
  EXPECT_EQ(std::filesystem::file_size(outfile + ".checkpoint"), 100U);
  ptnest_output(command({"--overwrite"}));
}

TEST_F(Interruption, ASecondProcessIsTurnedAway) {
  folder.write("orders", "sleep 3000");
  Process first(ptnest_command(command()));
  ASSERT_TRUE(wait_until([&] { return OutputLock::is_held(outfile); }));
  EXPECT_EQ(expect_failure({"--overwrite"}, 0, "another process").status, 2);

  first.signal(SIGTERM);
  EXPECT_EQ(first.wait(soon_seconds).status, 75);
  expect_resumes();
}

TEST_F(Interruption, AFailureOnOneRankEndsThemAll) {
  stop_twice();
  folder.write("orders", "throw 1");
  EXPECT_EQ(expect_failure({}, 3, "the plugin throws (on rank 1)").status, 1);
  folder.write("orders", "crash 2");
  EXPECT_NE(expect_failure({}, 3, "rank 2 crashed").status, 0);
  expect_resumes();
}

TEST_F(Interruption, ALikelihoodThatExitsIsAFailure) {
  folder.write("orders", "exit 0");
  for (const int ranks : {0, 2}) {
    EXPECT_EQ(expect_failure({}, ranks, "the likelihood ended the program").status, 1);
  }
  folder.write("orders", "vanish 0");
  EXPECT_EQ(expect_failure({}, 0, "the likelihood ended the program").status, 1);
}

TEST_F(Interruption, ASignalEndsALongSetUp) {
  folder.write("orders", "dawdle 600");
  Process process(ptnest_command(command(), 2));
  ASSERT_TRUE(wait_until([&] {
    std::error_code absent;
    return std::filesystem::file_size(folder / "orders.opened", absent) == 2;
  }));
  process.signal(SIGUSR1);
  const Outcome outcome = process.wait(soon_seconds);
  EXPECT_EQ(outcome.status, 75);
  EXPECT_TRUE(contains(outcome.errors, "Stopped while setting up"));
}

TEST_F(Interruption, EvaluationIsSharedAndPrintsWhatItHasWhenStopped) {
  std::string points = "x,y\n";
  for (int row = 0; row < 1000; ++row) {
    points += std::to_string(row) + ",0\n";
  }
  const Words evaluation = analysis + Words{"--evaluate", folder.write("points.csv", points)};
  const std::string all = ptnest_output(evaluation);
  EXPECT_TRUE(all.ends_with("\n-499000.5\n"));
  EXPECT_EQ(ptnest_output(evaluation, 3), all);

  folder.write("orders", "sleep 300000");
  std::filesystem::remove(folder / "orders.opened");
  Process process(ptnest_command(evaluation));
  ASSERT_TRUE(wait_until([&] { return std::filesystem::exists(folder / "orders.opened"); }));
  process.signal(SIGTERM);
  const Outcome outcome = process.wait(soon_seconds);
  EXPECT_EQ(outcome.status, 75);
  EXPECT_TRUE(!outcome.output.empty() && all.starts_with(outcome.output));
  EXPECT_TRUE(contains(outcome.errors, "of 1000 rows"));
}

/// Mounts a small disk that only this process and its children see.
bool mount_small_disk(const std::string& place) {
  return unshare(CLONE_NEWNS) == 0 &&
         mount(nullptr, "/", nullptr, MS_REC | MS_PRIVATE, nullptr) == 0 &&
         mount("tmpfs", place.c_str(), "tmpfs", 0, "size=4m") == 0;
}

TEST_F(Interruption, AFullDiskKeepsTheCheckpoints) {
  const std::string disk = folder / "disk";
  std::filesystem::create_directory(disk);
  if (!mount_small_disk(disk)) {
    GTEST_SKIP() << "mounting a small disk needs root";
  }
  outfile = disk + "/out.h5";
  stop_twice();

  // First a checkpoint finds no room, and then the result.
  folder.write("disk/filler", std::string(4 << 20, 'x'));
  for (const int ranks : {0, 2}) {
    EXPECT_EQ(expect_failure({"--max-time", "1e-6"}, ranks, "No space left").status, 1);
    EXPECT_EQ(expect_failure({}, ranks, "No space left").status, 1);
    EXPECT_FALSE(std::filesystem::exists(outfile));
  }

  std::filesystem::remove(disk + "/filler");
  expect_resumes(2);
  umount(disk.c_str());
}

}  // namespace
}  // namespace ptnest::testing
