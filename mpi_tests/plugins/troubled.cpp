// A unit Gaussian that misbehaves on request. The argument names a file of orders, so that a test
// can change the behaviour without changing the analysis. The file may be absent, or hold one of
//   throw RANK, crash RANK   do so on that rank, after a thousand calls
//   refuse 0                 report an error on opening
//   sleep MICROSECONDS       take that long over each call
// Each opening adds a character to the file of that name with ".opened" added.

#include <chrono>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <stdexcept>
#include <string>
#include <thread>

#include "ptnest/plugin.h"

namespace {

struct State {
  std::string order;
  int number = 0;
  int rank = 0;
  int calls = 0;
};

}  // namespace

void* ptnest_open(const char* argument) {
  auto* const state = new State;
  std::ifstream(argument) >> state->order >> state->number;
  std::ofstream(std::string(argument) + ".opened", std::ios::app) << '.';

  const char* const rank = std::getenv("OMPI_COMM_WORLD_RANK");
  state->rank = rank != nullptr ? std::stoi(rank) : 0;
  return state;
}

const char* ptnest_open_error(void* state) {
  return static_cast<State*>(state)->order == "refuse" ? "the plugin refuses" : nullptr;
}

void ptnest_close(void* state) {
  delete static_cast<State*>(state);
}

double ptnest_log_likelihood(const double* parameters, size_t count, void* state) {
  State& opened = *static_cast<State*>(state);
  const bool is_due = ++opened.calls > 1000 && opened.rank == opened.number;
  if (opened.order == "throw" && is_due) {
    throw std::runtime_error("the plugin throws");
  }
  if (opened.order == "crash" && is_due) {
    std::raise(SIGSEGV);
  }
  if (opened.order == "sleep") {
    std::this_thread::sleep_for(std::chrono::microseconds(opened.number));
  }

  double sum = 0.0;
  for (size_t index = 0; index < count; ++index) {
    sum -= 0.5 * parameters[index] * parameters[index];
  }
  return sum;
}
