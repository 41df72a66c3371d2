#include "bindings/python_run.hpp"

#include <utility>

#include "cli/analysis_driver.hpp"
#include "cli/command_line.hpp"
#include "cli/console.hpp"
#include "parallel/communicator.hpp"
#include "ptnest/error.hpp"

namespace ptnest::python {
namespace {

/// MPI starts once in a process, so there is one session for all runs.
std::optional<MpiSession>& session() {
  static std::optional<MpiSession> only;
  return only;
}

/// Raises a held exception on all ranks, before the state that it spoilt can be saved.
class GuardedSampler final : public Sampler {
 public:
  GuardedSampler(std::unique_ptr<Sampler> inner, FailureTrap& trap)
      : inner_(std::move(inner)), trap_(trap) {}

  bool finished() const override { return inner_->finished(); }
  Progress progress() const override { return inner_->progress(); }
  Record save() const override { return inner_->save(); }
  void restore(const Record& state) override { inner_->restore(state); }

  void step() override {
    try {
      inner_->step();
    } catch (const InputError&) {
      // All ranks complain together that every point is excluded, and the trap may know why.
      trap_.release();
      throw;
    }
    trap_.release();
  }

  Result result() const override {
    Result result = inner_->result();
    trap_.release();
    return result;
  }

 private:
  std::unique_ptr<Sampler> inner_;
  FailureTrap& trap_;
};

class PythonHost final : public cli::Host {
 public:
  PythonHost(pybind11::function should_stop, FailureTrap& trap)
      : should_stop_(std::move(should_stop)), trap_(trap) {}

  bool should_stop() override {
    bool stop = false;
    trap_.attempt([&] { stop = should_stop_().cast<bool>(); });
    return stop;
  }

  std::unique_ptr<Sampler> guard(std::unique_ptr<Sampler> sampler) override {
    return std::make_unique<GuardedSampler>(std::move(sampler), trap_);
  }

  void deliver(const Result& result) override { delivered = result; }

  std::optional<Result> delivered;

 private:
  pybind11::function should_stop_;
  FailureTrap& trap_;
};

}  // namespace

Ranks find_ranks(std::optional<int> fortran_handle) {
  if (!session()) {
    session().emplace();
  }
  return fortran_handle ? ranks_of_communicator(*fortran_handle) : session()->world();
}

void end_session() {
  session().reset();
}

std::optional<Result> run(const cli::Command& command, const std::vector<std::string>& words,
                          const pybind11::function& should_stop, FailureTrap& trap) {
  PythonHost host(should_stop, trap);
  try {
    cli::run_analysis(command, cli::parse_options(command, words), trap.ranks(), &host);
  } catch (const std::bad_alloc&) {
    // This alone strikes one rank without the others' knowing.
    if (trap.ranks().size() > 1) {
      session()->conclude(1, "out of memory", cli::print_error);
    }
    throw;
  }
  trap.release();
  return std::move(host.delivered);
}

}  // namespace ptnest::python
