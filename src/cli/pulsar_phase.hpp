#pragma once

#include <span>
#include <vector>

#include "cli/command.hpp"
#include "models/known_pulsar/phase_search.hpp"
#include "models/known_pulsar/stream.hpp"

namespace ptnest::cli {

/// The options that choose, train, save and restore a compression.
std::vector<OptionSpec> pulsar_compression_options();

/// Gives the streams the sums that a search over the phase needs, and says which they are. With
/// --output-weights, it adds that file to the analysis.
void prepare_phase_sums(const Options& options, known_pulsar::PhaseSearch& search,
                        const known_pulsar::Amplitudes& fixed,
                        std::span<known_pulsar::Stream> streams, Analysis& analysis);

/// For a search that leaves the phase alone: refuses or notes the options that do not apply.
void review_compression_options(const Options& options, Analysis& analysis);

}  // namespace ptnest::cli
