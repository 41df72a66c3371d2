#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "ptnest/nested.hpp"
#include "ptnest/tempering.hpp"
#include "run/plan.hpp"

namespace ptnest::cli {

/// --sampler, --runs and the options of both samplers.
std::vector<OptionSpec> sampler_options();

bool uses_tempering(const Options& options);

/// `effective_samples` is the analysis's default, or 0 for the sampler's own.
NestedOptions nested_options(const Options& options, double effective_samples = 0.0);
TemperingOptions tempering_options(const Options& options, double effective_samples = 0.0);

/// The sampling that the options ask for on an analysis's models, checked and ready to start.
Plan make_plan(Analysis& analysis, const Options& options);

}  // namespace ptnest::cli
