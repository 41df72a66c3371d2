#include "engine/run/execution/execution.hpp"

#include <fmt/core.h>

#include <utility>

#include "engine/base/stopwatch.hpp"
#include "engine/posterior/prior_quantiles.hpp"
#include "engine/run/execution/recheck.hpp"
#include "engine/run/execution/unfinished.hpp"
#include "engine/store/annexed_result.hpp"
#include "engine/store/atomic_file.hpp"
#include "engine/store/record_bytes.hpp"
#include "engine/store/result_record.hpp"

namespace ptnest {
namespace {

/// A finished run that took longer than this is saved before the result is written, which may fail.
constexpr double seconds_worth_saving = 2.0;

CheckpointFile checkpoint_of(const std::filesystem::path& outfile, std::size_t unit) {
  return CheckpointFile(
      with_suffix(outfile, unit == 0 ? ".checkpoint" : fmt::format(".checkpoint-{}", unit)));
}

/// The most groups among which the runs divide evenly, so that no group waits for another.
std::size_t group_count(std::size_t runs, std::size_t ranks) {
  std::size_t groups = std::min(runs, ranks);
  while (runs % groups != 0) {
    --groups;
  }
  return groups;
}

/// The main run's result so far, as it was at that state.
std::optional<Result> result_at(const Record& state, const Plan& plan) {
  if (state.empty()) {
    return std::nullopt;
  }
  const std::unique_ptr<Sampler> sampler = plan.start(0, {});
  sampler->restore(state);
  return sampler->result_so_far();
}

std::optional<Result> run_unit(const Plan& plan, std::size_t unit, const Destination& destination,
                               const Supervision& supervision, const Ranks& group) {
  std::unique_ptr<Sampler> sampler = plan.start(unit, group);
  SavePoint save_point{checkpoint_of(destination.outfile, unit),
                       [&] { return destination.provenance; }, destination.overwrite};
  std::optional<Result> result;
  if (unit == 0) {
    save_point.so_far = [&](const Record* earlier) {
      if (earlier != nullptr) {
        return kept_in_checkpoint(result_at(*earlier, plan));
      }
      return kept_in_checkpoint(result ? result : sampler->result_so_far());
    };
  }
  const bool saves = !destination.outfile.empty();

  double seconds = saves ? resume(*sampler, save_point, supervision, group) : 0.0;
  if (save_point.is_of_other_version && !gives_same_likelihoods(plan.model_of(unit), *sampler)) {
    group.on_coordinator([&] { supervision.tell(corrected_likelihood_note); });
    sampler = plan.start(unit, group);
    save_point.state = {};
    seconds = 0.0;
  }
  const bool had_finished = sampler->finished();
  if (!drive(*sampler, seconds, saves ? &save_point : nullptr, supervision, group)) {
    return std::nullopt;
  }

  const Stopwatch weighing;
  result = sampler->result();
  result->sampling_seconds = seconds + weighing.seconds();

  const bool took_long = group.maximum(seconds > seconds_worth_saving ? 1 : 0) != 0;
  if (saves && !had_finished && (took_long || plan.units() > 1)) {
    save(*sampler, seconds, save_point, group);
  }
  return result;
}

/// Gives every rank every unit's result, as each group's coordinator has it.
std::vector<Result> share_results(std::vector<Result> own, std::size_t groups, const Ranks& group,
                                  const Ranks& ranks) {
  std::vector<Result> all;
  for (Result& result : own) {
    if (groups == 1) {
      const std::vector<double> seconds = ranks.join({result.sampling_seconds});
      result.sampling_seconds = seconds.front();
      all.push_back(std::move(result));
      continue;
    }
    for (const std::string& frame :
         ranks.collect(group.is_coordinator() ? encode_record(to_record(result)) : "")) {
      if (!frame.empty()) {
        all.push_back(result_from(decode_record(frame).value()));
      }
    }
  }
  return all;
}

}  // namespace

void remove_checkpoints(const Plan& plan, const std::filesystem::path& outfile) {
  for (std::size_t unit = 0; unit < plan.units(); ++unit) {
    checkpoint_of(outfile, unit).remove();
  }
}

std::optional<Result> execute(const Plan& plan, const Destination& destination,
                              const Supervision& supervision, const Ranks& ranks, Runs runs) {
  const std::size_t groups = runs == Runs::in_turn ? 1 : group_count(plan.runs, ranks.size());
  const std::size_t own_group = ranks.rank() * groups / ranks.size();
  const Ranks group = groups == 1 ? ranks : ranks.split(own_group);

  // Groups spend calls side by side, each at about the rate of the others.
  Supervision of_group = supervision;
  if (supervision.count_calls) {
    of_group.count_calls = [&](double calls) { supervision.count_calls(groups * calls); };
  }

  std::vector<Result> own;
  bool stopped = false;
  for (std::size_t unit = own_group; unit < plan.units() && !stopped; unit += groups) {
    std::optional<Result> result = run_unit(plan, unit, destination, of_group, group);
    stopped = !result;
    if (result) {
      own.push_back(*std::move(result));
    }
  }
  if (ranks.maximum(stopped ? 1 : 0) != 0) {
    return std::nullopt;
  }

  Result result = plan.combine(share_results(std::move(own), groups, group, ranks));
  result.provenance = destination.provenance;
  if (destination.is_kept) {
    result.quantities.set_section("prior", prior_quantiles(plan.subjects.front().model->prior()));
  }
  if (!destination.outfile.empty()) {
    write_result(destination.outfile, result, destination.annex(result), ranks);
    if (ranks.is_coordinator()) {
      remove_checkpoints(plan, destination.outfile);
    }
  }
  return result;
}

}  // namespace ptnest
