#include "engine/run/driver/analysis_driver.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "engine/base/fingerprint.hpp"
#include "engine/base/formatting.hpp"
#include "engine/base/text.hpp"
#include "engine/parallel/node_memory.hpp"
#include "engine/run/driver/capacity.hpp"
#include "engine/run/driver/evaluate.hpp"
#include "engine/run/driver/progress_line.hpp"
#include "engine/run/driver/run_options.hpp"
#include "engine/run/driver/sampler_options.hpp"
#include "engine/run/driver/set_up_phase.hpp"
#include "engine/run/execution/execution.hpp"
#include "engine/run/execution/extension.hpp"
#include "engine/run/lppen_files/group.hpp"
#include "engine/run/lppen_files/side_files.hpp"
#include "engine/run/output/result_text.hpp"
#include "engine/store/atomic_file.hpp"
#include "engine/store/output_lock.hpp"
#include "engine/store/output_path.hpp"
#include "ptnest/error.hpp"
#include "ptnest/result_file.hpp"

namespace ptnest {
namespace {

std::string describe_plan(const Problem& problem, const Plan& plan, const Options& options,
                          const Ranks& ranks) {
  std::vector<std::string> lines = problem.notes.plan;
  for (const PriorTermPointer& term : plan.subjects.front().model->prior().terms()) {
    std::vector<std::string> names;
    for (const Parameter& parameter : term->parameters()) {
      names.push_back(parameter.name);
    }
    lines.push_back(fmt::format("Prior on {}: {}", join(names, ", "), term->describe()));
  }

  const auto settings = read_as<SamplerSettings>(options);
  const std::string sampler =
      settings.kind_for(problem) == SamplerKind::tempering
          ? fmt::format("parallel tempering with {} walkers a rung",
                        tempering_options_for(problem, settings).walkers)
          : fmt::format("nested sampling with {} live points", options.text("live-points"));
  const std::string slots =
      options.changed("slots") ? ", or more to fill " + options.text("slots") + " slots" : "";
  lines.push_back(fmt::format("Sampler: {}{}; seed {}; {} run(s) on {} rank(s)", sampler, slots,
                              plan.seed, plan.runs, ranks.size()));
  lines.push_back(options.has("outfile") ? "Output: " + options.text("outfile")
                                         : "Output: none, so nothing is saved (see --outfile)");
  return join(lines, "\n");
}

/// The result that is at the output already, if it is this analysis, whatever its goal. Any other
/// is refused.
std::optional<Result> find_finished(const Destination& destination) {
  if (destination.overwrite || !is_occupied(destination.outfile)) {
    return std::nullopt;
  }

  const std::string advice = ". It was left as it is; --overwrite replaces it";
  std::optional<Result> earlier;
  try {
    earlier = read_result(destination.outfile);
  } catch (const InputError& error) {
    throw InputError(error.what() + advice);
  }
  if (const std::optional<std::string> difference =
          fingerprint_difference(without_goal(earlier->provenance.fingerprint),
                                 without_goal(destination.provenance.fingerprint))) {
    throw InputError(destination.outfile, "holds another analysis: " + *difference + advice);
  }
  return earlier;
}

ExitStatus sample(Plan plan, const Destination& destination, const Options& options,
                  const Ranks& ranks, Host& host) {
  ProgressLine line(options, host, ranks.is_coordinator());
  Supervision supervision = supervision_for(options, host);
  supervision.watch = [&](const Resumable& work, double seconds) {
    if (line.due()) {
      line.show(
          describe(work.progress(), seconds, plan.subjects.front().model->log_noise_evidence()));
    }
  };
  supervision.watch_step = [&](std::size_t calls, double seconds) {
    if (line.due()) {
      line.show(fmt::format("a long step | {} so far, with {} calls{}", format_duration(seconds),
                            calls, ranks.size() > 1 ? " on the first rank" : ""));
    }
  };
  plan.make_sampler = [&host, make = plan.make_sampler](Model& model, RunKey key,
                                                        const Ranks& group) {
    return host.guard(make(model, key, group));
  };

  const std::optional<Result> result =
      execute(plan, destination, supervision, ranks,
              host.takes_results() ? Runs::in_turn : Runs::side_by_side);
  line.clear();
  if (!result && destination.outfile.empty()) {
    throw std::runtime_error("stopped before the end, and with no --outfile nothing was saved");
  }

  if (result && !destination.outfile.empty()) {
    ranks.on_coordinator([&] { lppen_files::write_side_files(destination.outfile, *result); });
  }
  if (host.takes_results() && result) {
    host.deliver(*result);
  } else if (ranks.is_coordinator() && result) {
    for (const std::string& warning : result->warnings) {
      if (std::find(plan.warnings.begin(), plan.warnings.end(), warning) == plan.warnings.end()) {
        host.warning(warning);
      }
    }
    host.output(result_text(*result));
  } else if (ranks.is_coordinator()) {
    host.note("Stopped with a checkpoint. Run the same command again to go on.");
  }
  return result ? ExitStatus::finished : ExitStatus::stopped;
}

void write_side_files(const Problem& problem, const Options& options, Host& host) {
  if (!problem.model && !options.flag("quiet")) {
    host.note(join(problem.notes.plan, "\n"));
  }
  if (options.flag("check")) {
    return;
  }
  for (const SideFile& file : problem.side_files) {
    refuse_output_over_input(options, file.path);
    write_file_atomically(file.path, file.bytes);
    host.note("Wrote " + file.path.string());
  }
}

void check_limits(const Options& options, Host& host) {
  supervision_for(options, host);
  for (const char* const limit : {"max-time", "max-calls"}) {
    if (options.has(limit) && !options.has("outfile")) {
      options.fail(limit, "it needs --outfile, beside which the checkpoint is kept");
    }
  }
}

/// Whether the earlier result was made for another goal than the present one.
bool has_other_goal(const Result& earlier, const Destination& destination) {
  return fingerprint_difference(earlier.provenance.fingerprint, destination.provenance.fingerprint)
      .has_value();
}

ExitStatus show_finished(const Plan& plan, const Result& finished, const Destination& destination,
                         const Ranks& ranks, Host& host) {
  ranks.on_coordinator([&] {
    // With another goal, a checkpoint may be that of an extension which is still wanted.
    if (!has_other_goal(finished, destination)) {
      remove_checkpoints(plan, destination.outfile);
    }
    lppen_files::write_side_files(destination.outfile, finished);
    host.note(destination.outfile.string() + " is already finished; there is nothing to do.");
    if (!host.takes_results()) {
      host.output(result_text(finished));
    }
  });
  host.deliver(finished);
  return ExitStatus::finished;
}

/// Checks or samples a problem that has a model.
ExitStatus solve(const std::string& name, Problem& problem, Plan plan, const Options& options,
                 const Ranks& ranks, Host& host) {
  Destination destination{
      options.optional_path("outfile").value_or(""), {}, options.flag("overwrite")};
  std::optional<OutputLock> lock;
  std::optional<Result> finished;
  if (options.has("outfile")) {
    destination.provenance = shared_provenance(name, options, problem.notes.files, ranks);
    ranks.on_coordinator([&] {
      refuse_output_over_input(options);
      lock.emplace(destination.outfile);
      finished = find_finished(destination);
    });
    require_shared_folder(destination.outfile, plan.runs > 1 ? ranks : Ranks());
  }
  destination.provenance.analysis = name;
  destination.is_kept = options.has("outfile") || host.takes_results();
  destination.annex = [&, model = plan.subjects.front().model](const Result& result) {
    return lppen_files::group_of(result, {&model->prior(), problem.detector_log_ratios});
  };

  if (options.flag("check")) {
    ranks.on_coordinator([&] {
      host.output(describe_plan(problem, plan, options, ranks) + "\n");
      host.output(describe_capacity(problem, plan, read_as<SamplerSettings>(options)) + "\n");
    });
    return ExitStatus::finished;
  }
  if (ranks.maximum(finished ? 1 : 0) != 0) {
    const Result earlier = finished ? *std::move(finished) : read_result(destination.outfile);
    if (!has_other_goal(earlier, destination) ||
        !extend_plan(plan, problem, read_as<SamplerSettings>(options), earlier)) {
      return show_finished(plan, earlier, destination, ranks, host);
    }
    problem.notes.say("Extending the finished result by a further run, to meet the higher goal");
  }

  if (ranks.is_coordinator() && !options.flag("quiet")) {
    host.note(describe_plan(problem, plan, options, ranks));
  }
  return sample(std::move(plan), destination, options, ranks, host);
}

}  // namespace

ExitStatus run_analysis(const Command& command, const Options& options, const Ranks& ranks,
                        Host& host) {
  Problem problem;
  InputCache cache;
  {
    const SetUpPhase phase;
    ranks.all_or_none(
        [&] { set_up_together(ranks, [&] { problem = command.analyse(options, cache); }); });
  }
  ranks.on_coordinator([&] { write_side_files(problem, options, host); });

  std::optional<Plan> plan;
  if (problem.model && !options.has("evaluate")) {
    plan = make_plan(problem, options);
    check_limits(options, host);
    require_memory(problem, *plan, read_as<SamplerSettings>(options), ranks);
  }
  if (ranks.is_coordinator() && !host.takes_results()) {
    host.show_warnings(problem.notes);
  }

  if (plan) {
    return solve(command.name, problem, *std::move(plan), options, ranks, host);
  }
  return problem.model ? evaluate_points(*problem.model, options, ranks, host)
                       : ExitStatus::finished;
}

}  // namespace ptnest
