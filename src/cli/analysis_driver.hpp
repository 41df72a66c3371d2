#pragma once

#include <memory>

#include "cli/command.hpp"
#include "ptnest/sampler.hpp"

namespace ptnest::cli {

/// A caller other than the command line, such as Python. It gets the result in place of a summary.
/// Its runs go in turn on all ranks, so that a failure reaches them all within a step.
class Host {
 public:
  virtual ~Host() = default;

  /// Stands in for the signals and --max-time. It is asked on every rank after each step.
  virtual bool should_stop() = 0;

  /// Gives the sampler that is to run in place of this one.
  virtual std::unique_ptr<Sampler> guard(std::unique_ptr<Sampler> sampler) = 0;

  /// Called on every rank, for a result that was finished before too.
  virtual void deliver(const Result& result) = 0;
};

/// Runs an analysis from its options to its summary, or only checks or evaluates it.
ExitStatus run_analysis(const Command& command, const Options& options, const Ranks& ranks,
                        Host* host = nullptr);

}  // namespace ptnest::cli
