// The analytic problems as a plugin, which the peers call through ctypes. The argument is
// "NAME DIMENSION", then optionally "spin SECONDS" or "sleep SECONDS" as a cost for each call, or
// "vary SECONDS" for a sleep that varies tenfold. A file may follow, to which each rank adds a
// line with the seconds that its calls took.

#include <chrono>
#include <fstream>
#include <memory>
#include <sstream>
#include <thread>

#include "analyses/analytic/test_problem.hpp"
#include "call_time.hpp"
#include "ptnest/plugin.h"

namespace {

struct State {
  ptnest::analyses::analytic::TestProblem problem;
  std::string cost;
  std::chrono::duration<double> delay;
  std::string tally_file;
  std::chrono::duration<double> busy{};
};

void pay(const State& state, std::span<const double> point) {
  if (state.cost != "spin") {
    const double factor = state.cost == "vary" ? ptnest::varying_call_seconds(1.0, point) : 1.0;
    std::this_thread::sleep_for(factor * state.delay);
    return;
  }
  const auto end = std::chrono::steady_clock::now() + state.delay;
  while (std::chrono::steady_clock::now() < end) {
  }
}

}  // namespace

void* ptnest_open(const char* argument) {
  std::string name;
  std::size_t dimension = 0;
  std::string cost;
  double seconds = 0.0;
  std::string tally_file;
  std::istringstream(argument) >> name >> dimension >> cost >> seconds >> tally_file;
  return new State{ptnest::analyses::analytic::make_test_problem(name, {dimension}), cost,
                   std::chrono::duration<double>(seconds), tally_file};
}

void ptnest_close(void* state) {
  const std::unique_ptr<State> opened(static_cast<State*>(state));
  if (!opened->tally_file.empty()) {
    std::ofstream(opened->tally_file, std::ios::app) << opened->busy.count() << '\n';
  }
}

double ptnest_log_likelihood(const double* parameters, size_t count, void* state) {
  State& opened = *static_cast<State*>(state);
  if (!opened.cost.empty()) {
    const auto start = std::chrono::steady_clock::now();
    pay(opened, {parameters, count});
    opened.busy += std::chrono::steady_clock::now() - start;
  }
  return opened.problem.log_likelihood({parameters, count});
}

void ptnest_log_likelihood_batch(const double* parameters, size_t count, size_t points,
                                 double* log_likelihoods, void* state) {
  for (size_t point = 0; point < points; ++point) {
    log_likelihoods[point] = ptnest_log_likelihood(parameters + point * count, count, state);
  }
}

extern "C" double exact_log_evidence(const char* argument) {
  const std::unique_ptr<State> state(static_cast<State*>(ptnest_open(argument)));
  return state->problem.exact_log_evidence();
}
