#pragma once

#include <vector>

#include "cli/command.hpp"
#include "cli/pulsar_data.hpp"
#include "models/known_pulsar/stream.hpp"

namespace ptnest::cli {

/// Cuts each series into chunks and sums it for the likelihood that the options choose. It says so
/// in the analysis, which also gets the files of --output-chunks.
std::vector<known_pulsar::Stream> sum_streams(const PulsarData& data,
                                              known_pulsar::SignalModel model,
                                              const Options& options, InputCache& cache,
                                              Analysis& analysis);

}  // namespace ptnest::cli
