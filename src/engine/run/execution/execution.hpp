#pragma once

#include <filesystem>
#include <functional>
#include <optional>

#include "engine/run/execution/drive.hpp"
#include "engine/run/execution/plan.hpp"
#include "engine/store/hdf5_record.hpp"

namespace ptnest {

/// Where an analysis keeps its result and, beside that, one checkpoint for each unit.
struct Destination {
  std::filesystem::path outfile;  ///< Empty if nothing is to be saved.
  Provenance provenance;
  bool overwrite = false;

  /// What the file is to hold beside the result. It is called on every rank.
  std::function<Annex(const Result&)> annex = [](const Result&) { return Annex(); };
  /// Whether the result outlives its summary, in the file or with a caller. Only then does it get
  /// the prior's quantiles, which plots need, and which can cost as much as a short run.
  bool is_kept = true;
};

/// Whether independent runs go side by side on groups of ranks, or in turn on all of them. The
/// result is the same.
enum class Runs { side_by_side, in_turn };

/// Runs a plan's units on groups of ranks, from their checkpoints where there are any, writes the
/// result and removes the checkpoints. Every rank gets the result, or nothing if it was stopped.
std::optional<Result> execute(const Plan& plan, const Destination& destination,
                              const Supervision& supervision, const Ranks& ranks,
                              Runs runs = Runs::side_by_side);

/// Removes what a kill just after the result was written can leave behind.
void remove_checkpoints(const Plan& plan, const std::filesystem::path& outfile);

}  // namespace ptnest
