// A unit Gaussian that misbehaves on request. The argument names a file of orders, so that a test
// can change the behaviour without changing the analysis. The file may be absent, or hold one of
//   throw RANK, crash RANK   do so on that rank, or on any for -1, after a thousand calls
//   exit, vanish, kill, hang the same, by exit(0), _Exit(0), SIGKILL, or never returning
//   wait RANK                the same, until the file of orders is removed
//   invalid 0                give NaN where the first parameter is above 1
//   refuse 0                 report an error on opening
//   sleep MICROSECONDS       take that long over each call
//   tally MICROSECONDS       the same, and add a character to the file with ".calls" added
//   dawdle SECONDS           take that long to open
// Each opening adds a character to the file of that name with ".opened" added.

#include <chrono>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <filesystem>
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
  std::string path;
};

void misbehave(const State& state) {
  if (state.order == "throw") {
    throw std::runtime_error("the plugin throws");
  }
  if (state.order == "crash" || state.order == "kill") {
    std::raise(state.order == "crash" ? SIGSEGV : SIGKILL);
  }
  if (state.order == "exit") {
    std::exit(0);
  }
  if (state.order == "vanish") {
    std::_Exit(0);
  }
  while (state.order == "hang" || (state.order == "wait" && std::filesystem::exists(state.path))) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
}

}  // namespace

void* ptnest_open(const char* argument) {
  auto* const state = new State;
  state->path = argument;
  std::ifstream(argument) >> state->order >> state->number;
  std::ofstream(std::string(argument) + ".opened", std::ios::app) << '.';
  if (state->order == "dawdle") {
    std::this_thread::sleep_for(std::chrono::seconds(state->number));
  }

  for (const char* const variable : {"OMPI_COMM_WORLD_RANK", "PMI_RANK"}) {
    if (const char* const rank = std::getenv(variable)) {
      state->rank = std::stoi(rank);
    }
  }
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
  if (++opened.calls > 1000 && (opened.rank == opened.number || opened.number < 0)) {
    misbehave(opened);
  }
  if (opened.order == "tally") {
    std::ofstream(opened.path + ".calls", std::ios::app) << '.';
  }
  if (opened.order == "sleep" || opened.order == "tally") {
    std::this_thread::sleep_for(std::chrono::microseconds(opened.number));
  }

  if (opened.order == "invalid" && parameters[0] > 1.0) {
    return std::nan("");
  }

  double sum = 0.0;
  for (size_t index = 0; index < count; ++index) {
    sum -= 0.5 * parameters[index] * parameters[index];
  }
  return sum;
}
