#pragma once

#include "cli/command.hpp"

namespace ptnest::cli {

/// Runs an analysis from its options to its summary, or only checks or evaluates it.
ExitStatus run_analysis(const Command& command, const Options& options, const Ranks& ranks);

}  // namespace ptnest::cli
