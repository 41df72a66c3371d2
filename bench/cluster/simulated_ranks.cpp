// One of the real samplers on ranks that SimGrid simulates; simulated_ranks.py builds and runs it.
// A call takes simulated time, and all else the time that it takes this CPU.
// Usage: PROBLEM DIMENSION METHOD SLOTS CALL_SECONDS constant|varying

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <ctime>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "analyses/analytic/test_problem.hpp"
#include "engine/parallel/waiting.hpp"
#include "engine/run/execution/led_sampler.hpp"
#include "engine/samplers/nested/sampler.hpp"
#include "ptnest/nested.hpp"
#include "ptnest/tempering.hpp"
#include "samplers/call_time.hpp"

extern "C" int smpi_nanosleep(const timespec* duration, timespec* left);
extern "C" double simgrid_get_clock();

namespace {

/// The time of calls that the running rank has made since it last used MPI. Each event costs the
/// simulator as much as a thousand calls, so they pass as one. No other rank runs meanwhile.
double owed_seconds = 0.0;

void pass_time(double seconds) {
  seconds += std::exchange(owed_seconds, 0.0);
  if (seconds > 0.0) {
    const timespec duration{static_cast<time_t>(seconds),
                            static_cast<long>(1e9 * std::fmod(seconds, 1.0))};
    smpi_nanosleep(&duration, nullptr);
  }
}

}  // namespace

// The linker puts these in place of the clock, of the ways into MPI, and of a broadcast that
// SimGrid has only without a tree.
// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" std::chrono::nanoseconds::rep __wrap__ZNSt6chrono3_V212steady_clock3nowEv() {
  return static_cast<std::chrono::nanoseconds::rep>(1e9 * (simgrid_get_clock() + owed_seconds));
}

extern "C" int __wrap_MPI_Isend(const void* start, int count, MPI_Datatype type, int to, int tag,
                                MPI_Comm communicator, MPI_Request* request) {
  pass_time(0.0);
  return PMPI_Isend(start, count, type, to, tag, communicator, request);
}

extern "C" int __wrap_MPI_Irecv(void* start, int count, MPI_Datatype type, int from, int tag,
                                MPI_Comm communicator, MPI_Request* request) {
  pass_time(0.0);
  return PMPI_Irecv(start, count, type, from, tag, communicator, request);
}

extern "C" int __wrap_MPI_Iprobe(int from, int tag, MPI_Comm communicator, int* found,
                                 MPI_Status* status) {
  pass_time(0.0);
  return PMPI_Iprobe(from, tag, communicator, found, status);
}

extern "C" int __wrap_MPI_Ibcast(void* start, int count, MPI_Datatype type, int root,
                                 MPI_Comm communicator, MPI_Request* request) {
  pass_time(0.0);
  *request = MPI_REQUEST_NULL;
  return MPI_Bcast(start, count, type, root, communicator);
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

namespace ptnest {

/// Millions of naps would take hours to simulate, so a rank wakes late by half of its last.
MPI_Status wait_for(MPI_Request& request) {
  constexpr double timer_slack_seconds = 55e-6;
  pass_time(0.0);
  const double start = MPI_Wtime();
  MPI_Status status;
  MPI_Wait(&request, &status);
  if (const double nap = nap_seconds(MPI_Wtime() - start); nap > 0.0) {
    pass_time(0.5 * (nap + timer_slack_seconds));
  }
  return status;
}

namespace {

class SimulatedCost final : public Model {
 public:
  SimulatedCost(analyses::analytic::TestProblem problem, double seconds, bool varies)
      : Model(problem.prior), problem_(std::move(problem)), seconds_(seconds), varies_(varies) {}

  void log_likelihood(std::span<const double> points, std::span<double> log_ratios) override {
    for (std::size_t row = 0; row < log_ratios.size(); ++row) {
      const auto point = points.subspan(row * prior().size(), prior().size());
      const double seconds = varies_ ? varying_call_seconds(seconds_, point) : seconds_;
      owed_seconds += seconds;
      busy_seconds += seconds;
      log_ratios[row] = problem_.log_likelihood(point);
    }
  }

  /// As a plugin's.
  double call_seconds() const override { return 1e-3; }

  double busy_seconds = 0.0;

 private:
  analyses::analytic::TestProblem problem_;
  double seconds_;
  bool varies_;
};

std::unique_ptr<Sampler> sampler_for(const std::string& method, std::size_t slots, Model& model,
                                     const Ranks& ranks) {
  using enum NestedMethod;
  const std::map<std::string, NestedMethod> methods = {{"learned", learned},
                                                       {"ellipsoids", ellipsoids},
                                                       {"slice", slice},
                                                       {"walk", walk},
                                                       {"ensemble", ensemble}};
  if (method == "tempering") {
    TemperingOptions options;
    options.slots = slots;
    return make_tempering_sampler(model, options, {1}, ranks);
  }
  const NestedOptions options{.method = methods.at(method), .slots = slots};
  return is_size_to_lead(ranks) && nested::demand_of(model, options).suits_a_leader
             ? lead(make_nested_sampler(model, options, {1}), model, ranks)
             : make_nested_sampler(model, options, {1}, ranks);
}

void simulate(const std::vector<std::string>& words, const Ranks& ranks) {
  const auto problem =
      analyses::analytic::make_test_problem(words.at(1), {std::stoul(words.at(2))});
  SimulatedCost model(problem, std::stod(words.at(5)), words.at(6) == "varying");
  const std::unique_ptr<Sampler> sampler =
      sampler_for(words[3], std::stoul(words[4]), model, ranks);

  ranks.maximum(0);
  const double start = MPI_Wtime();
  std::map<std::string, double> phase_seconds;
  while (!sampler->finished()) {
    const double before = MPI_Wtime();
    const std::string phase = ranks.is_coordinator() ? sampler->progress().phase : "";
    sampler->step();
    pass_time(0.0);
    std::array<double, 5> votes{};  // As the driver takes them after each step.
    ranks.add_counts(votes);
    phase_seconds[phase.substr(0, phase.find_first_of(", "))] += MPI_Wtime() - before;
  }

  // Every rank works the result out, in the same time.
  const Result result = ranks.is_coordinator() ? sampler->result() : Result();
  const double seconds = MPI_Wtime() - start;
  double busy_microseconds = static_cast<std::size_t>(1e6 * model.busy_seconds);
  ranks.add_counts({&busy_microseconds, 1});
  if (ranks.is_coordinator()) {
    fmt::print("{} {:.3f} {:.4f} {:.3f} {:.3f}", result.likelihood_calls, seconds,
               1e-6 * busy_microseconds / (ranks.size() * seconds),
               result.log_evidence() - problem.exact_log_evidence(), result.bayes_factor.error);
    for (const auto& [phase, spent] : phase_seconds) {
      fmt::print(" {}={:.2f}", phase, spent);
    }
    fmt::print("\n");
  }
}

}  // namespace
}  // namespace ptnest

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int status = 0;
  try {
    const ptnest::MpiSession session;
    ptnest::simulate({argv, argv + argc}, session.world());
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    status = 1;
  }
  MPI_Finalize();
  return status;
}
