#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "engine/store/hdf5_record.hpp"
#include "ptnest/result.hpp"

// The group lalinference/lalinference_nest, as lalpulsar_parameter_estimation_nested (lppen) and
// lalinference_nest2pos write it. docs/file-formats.md lists its attributes and columns. Only
// a known-pulsar result has the group; for any other, the annex is empty.
namespace ptnest::lppen_files {

/// What the group holds beyond a result. The columns of whichever is absent are left out.
struct Extras {
  const Prior* prior = nullptr;

  /// For rows of parameters, a list of ln L ratios under each detector's name.
  std::function<Record(std::span<const double>)> detector_log_ratios = {};
};

/// The group with posterior samples and, for a nested run, nested samples.
Annex group_of(const Result& result, const Extras& extras = {});

/// The group with the posterior samples of several runs, each thinned by its evidence, and with the
/// evidence of their merged result. The rows come from the runs' `files`, with all their columns.
Annex merged_group(const Result& merged, const std::vector<std::string>& files);

}  // namespace ptnest::lppen_files
