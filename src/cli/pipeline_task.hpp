#pragma once

#include <cstdint>
#include <memory>

#include "campaign/task.hpp"
#include "cli/command.hpp"
#include "cli/pipeline_pulsar.hpp"

namespace ptnest::cli {

/// The analysis `known-pulsar` of one pulsar: jointly, and in each detector. It leaves its prior
/// and its posteriors in the pulsar's folder of --results. A background run shuffles the samples in
/// time, which undoes any signal, and leaves only its row.
std::unique_ptr<Task> make_pipeline_task(const Command& known_pulsar, const PipelinePulsar& pulsar,
                                         bool is_background, const Options& options,
                                         std::uint64_t seed, InputCache& cache);

}  // namespace ptnest::cli
