// SIGKILL at random moments. PTNEST_KILLS sets how many: docs/validation.md uses 50.

#include <csignal>
#include <thread>

#include "engine/base/text.hpp"
#include "engine/store/output_lock.hpp"
#include "ptnest/random.hpp"
#include "support/process.hpp"
#include "support/same_result.hpp"

namespace ptnest::testing {
namespace {

/// Kills the command and runs it again, on varying ranks, until the kills are used up and it has
/// finished. Whenever it finishes, `check` looks at the output, and the command starts from
/// nothing.
void kill_and_resume(const Words& command, const std::string& outfile,
                     const std::function<void()>& check) {
  const char* const wanted = std::getenv("PTNEST_KILLS");
  const std::size_t kills = parse_count(wanted != nullptr ? wanted : "6").value();
  Random random(1);
  std::size_t resumed = 0;

  for (std::size_t killed = 0; killed <= kills;) {
    const int ranks = std::array{0, 2, 3}[random.index(3)];
    Process process(ptnest_command(
        command + Words{"--outfile", outfile, "--checkpoint-interval", "0.002"}, ranks));

    // Most kills wait for the work to begin, which is when the output is locked.
    if (random.index(6) > 0) {
      wait_until([&] { return OutputLock::is_held(outfile) || process.has_ended(); });
    }
    std::this_thread::sleep_for(std::chrono::duration<double>(random.uniform(0.0, 0.25)));
    if (killed < kills) {
      process.kill();
    }

    const Outcome outcome = process.wait();
    resumed += outcome.errors.find("Resuming") != std::string::npos ? 1 : 0;
    if (outcome.status == 128 + SIGKILL) {
      ++killed;
      wait_until([&] { return !OutputLock::is_held(outfile); });
      continue;
    }
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    check();
    std::filesystem::remove(outfile);
    killed += killed == kills ? 1 : 0;
  }

  std::printf("%zu kills; %zu launches resumed saved work\n", kills, resumed);
  EXPECT_GT(resumed, 0U);
  const std::filesystem::directory_iterator leftovers(std::filesystem::path(outfile).parent_path());
  EXPECT_EQ(std::distance(leftovers, {}), 0) << leftovers->path();
}

void expect_survives(const std::string& options) {
  const ScratchFolder reference;
  const ScratchFolder folder;
  const Words command = split("analytic --problem " + options, ' ');
  ptnest_output(command + Words{"--outfile", reference / "out.h5"});
  kill_and_resume(command, folder / "out.h5",
                  [&] { EXPECT_TRUE(same_result(reference / "out.h5", folder / "out.h5")); });
}

TEST(Kill, NestedSampling) {
  expect_survives("log-gamma --dimension 8 --live-points 300 --runs 2 --effective-samples 4000");
}

TEST(Kill, LearnedMethod) {
  expect_survives("log-gamma --dimension 8 --method learned --runs 2");
}

TEST(Kill, Tempering) {
  expect_survives("rosenbrock --sampler tempering");
}

TEST(Kill, Campaign) {
  const ScratchFolder reference;
  const ScratchFolder folder;
  std::string table = "id,problem,live-points,sampler,runs\n";
  for (int task = 0; task < 120; ++task) {
    table += "task-" + std::to_string(task) +
             (task % 40 == 7   ? ",seam,,tempering,\n"
              : task % 40 == 9 ? ",eggbox,1000,,2\n"
                               : ",shells,100,,\n");
  }
  const Words command = {"campaign",
                         "--analysis",
                         "analytic",
                         "--samples",
                         "5",
                         "--tasks",
                         reference.write("tasks.csv", table)};
  ptnest_output(command + Words{"--outfile", reference / "out.h5"});

  kill_and_resume(command, folder / "out.h5", [&] {
    for (const Words& options : {Words{}, Words{"--task", "task-47"}}) {
      EXPECT_EQ(ptnest_output(Words{"export", folder / "out.h5"} + options),
                ptnest_output(Words{"export", reference / "out.h5"} + options));
    }
  });
}

}  // namespace
}  // namespace ptnest::testing
