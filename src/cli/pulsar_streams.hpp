#pragma once

#include <vector>

#include "cli/pulsar_data.hpp"

namespace ptnest::cli {

/// The options of load_pulsar_streams().
std::vector<OptionSpec> pulsar_stream_options();

/// The series of --input-files, or the noise of --fake-data.
std::vector<PulsarStream> load_pulsar_streams(const Options& options, InputCache& cache);

}  // namespace ptnest::cli
