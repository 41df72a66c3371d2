#pragma once

#include <memory>
#include <vector>

#include "cli/input_cache.hpp"
#include "cli/options.hpp"
#include "timing_model/pulsar.hpp"

namespace ptnest::cli {

/// --par-file, --tim-file, --ephemeris and the observatory's options.
std::vector<OptionSpec> timing_input_options();

/// The ephemeris, clocks and Earth orientation that the options, or else the par file, ask for.
timing::Surroundings timing_surroundings(const Options& options, InputCache& cache,
                                         const ParFile& par, const timing::TimFile& tim,
                                         timing::Notes& notes);

/// The pulsar of these files, under the other options.
std::shared_ptr<const timing::Pulsar> load_timed_pulsar(const Options& options, InputCache& cache,
                                                        const std::filesystem::path& par_path,
                                                        const std::filesystem::path& tim_path);

/// The pulsar of --par-file and --tim-file.
std::shared_ptr<const timing::Pulsar> load_timed_pulsar(const Options& options, InputCache& cache);

/// Prints the plan and the warnings on stderr, for a command that is not an analysis.
void print_timing_notes(const timing::Notes& notes);

/// Writes to --outfile, which must be new unless --overwrite is given, or else to stdout.
void write_timing_output(const Options& options, const std::string& text);

/// The two options that write_timing_output reads.
std::vector<OptionSpec> timing_output_options(const std::string& what);

}  // namespace ptnest::cli
