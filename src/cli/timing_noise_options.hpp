#pragma once

#include <string>
#include <vector>

#include "cli/options.hpp"
#include "timing_noise/noise_settings.hpp"

namespace ptnest::cli {

/// --white, --red, --dm and what goes with them.
std::vector<OptionSpec> timing_noise_options();

/// Where an option is not given, the noise that `prior_names` mention is sampled.
timing::NoiseSettings timing_noise_settings(const Options& options, const timing::Pulsar& pulsar,
                                            const std::vector<std::string>& prior_names);

/// --white, --red and --dm for a command that takes its noise from the par file.
std::vector<OptionSpec> fixed_noise_options();
timing::NoiseSettings fixed_noise_settings(const Options& options);

}  // namespace ptnest::cli
