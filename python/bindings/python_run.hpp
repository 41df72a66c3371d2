#pragma once

#include <pybind11/pybind11.h>

#include <optional>
#include <string>
#include <vector>

#include "bindings/failure_trap.hpp"
#include "cli/command.hpp"

namespace ptnest::python {

/// The ranks of this communicator, or else all. The first call starts MPI, if a launcher asks for
/// it.
Ranks find_ranks(std::optional<int> fortran_handle);

/// Ends MPI, if this package started it.
void end_session();

/// Runs an analysis with the options in `words`, as the command line would. `should_stop` is asked
/// after each step. Returns nothing if it stopped the run, which was then saved.
std::optional<Result> run(const cli::Command& command, const std::vector<std::string>& words,
                          const pybind11::function& should_stop, FailureTrap& trap);

}  // namespace ptnest::python
