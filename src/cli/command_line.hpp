#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace ptnest::cli {

/// A command's own options, then those that every analysis has if it is one, then --config.
std::vector<OptionSpec> options_of(const Command& command);

bool takes_option(const Command& command, const std::string& name);

/// The options in the words after a command's name, on top of those in its --config file.
Options parse_options(const Command& command, const std::vector<std::string>& words);

}  // namespace ptnest::cli
