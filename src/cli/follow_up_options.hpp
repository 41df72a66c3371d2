#pragma once

#include <vector>

#include "cli/options.hpp"
#include "follow_up/settings.hpp"

namespace ptnest::cli {

/// The options of follow_up_settings().
std::vector<OptionSpec> follow_up_options();

/// The route, the ladder and the settings of the samplers. Throws InputError for a value out of
/// range.
follow_up::Settings follow_up_settings(const Options& options);

}  // namespace ptnest::cli
