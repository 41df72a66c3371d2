#include "engine/run/driver/sampler_options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "engine/base/setting_error.hpp"
#include "engine/base/text.hpp"
#include "engine/run/execution/extension.hpp"
#include "engine/samplers/nested/sampler.hpp"

namespace ptnest {
namespace {

decltype(Plan::make_sampler) usual_maker(const Problem& problem, const SamplerSettings& settings) {
  if (settings.kind_for(problem) == SamplerKind::tempering) {
    return [chosen = tempering_options_for(problem, settings),
            may_be_replaced = static_cast<bool>(problem.own_sampler)](Model& model, RunKey key,
                                                                      const Ranks& ranks) {
      // Too few particles must not stop a sampler that has no use for them.
      TemperingOptions options = chosen;
      if (may_be_replaced && options.particles > 0) {
        options.particles = std::max(options.particles, 4 * model.prior().dimension() + 16);
      }
      return make_tempering_sampler(model, options, key, ranks);
    };
  }
  return [chosen = nested_options_for(problem, settings)](Model& model, RunKey key,
                                                          const Ranks& ranks) {
    return make_nested_sampler(model, chosen, key, ranks);
  };
}

decltype(Plan::make_sampler) sampler_maker(const Problem& problem,
                                           const SamplerSettings& settings) {
  return [usual = usual_maker(problem, settings), own = problem.own_sampler, settings](
             Model& model, RunKey key, const Ranks& ranks) {
    std::unique_ptr<Sampler> sampler = usual(model, key, ranks);
    return own ? own(std::move(sampler), model, settings, key, ranks) : std::move(sampler);
  };
}

/// A configuration may serve both samplers, so this is no error.
void report_unused_options(const Options& options, SamplerKind kind, Notes& notes) {
  const bool is_nested = kind == SamplerKind::nested;
  std::vector<std::string> unused;
  for (const OptionSpec& spec :
       is_nested ? specs_of<TemperingSettings>() : specs_of<NestedSettings>()) {
    if (options.given(spec.name) && options.changed(spec.name)) {
      unused.push_back("--" + spec.name);
    }
  }
  if (!unused.empty()) {
    notes.warn("other-sampler",
               fmt::format("{} had no effect, being for --sampler {}", join(unused, ", "),
                           is_nested ? "tempering" : "nested"));
  }
}

/// Only tempering follows a gradient, and with many parameters that saves nine calls in ten.
bool gradient_serves_best(const Model& model, const Options& options) {
  constexpr std::size_t most_parameters_to_learn = 24;
  return model.has_gradient() && model.prior().dimension() > most_parameters_to_learn &&
         std::ranges::none_of(specs_of<NestedSettings>(), [&](const OptionSpec& spec) {
           return options.given(spec.name) && options.changed(spec.name);
         });
}

}  // namespace

void bind_options(SamplerSettings& settings, OptionTable& table) {
  table.choice("sampler", "NAME", "nested or tempering", &settings.sampler, {"nested", "tempering"})
      .shown_default("nested");
  table.value("runs", "N", "independent runs, which are merged and compared", &settings.runs);
  table.value("effective-samples", "N",
              "sample until the posterior has this many (default: what the analysis needs, and for "
              "tempering at least 2000)",
              &settings.effective_samples);
  table
      .value("evidence-error", "X", "sample until the error of ln Z is at most this",
             &settings.evidence_error)
      .positive();
  table.value("call-cost", "SECONDS",
              "what one likelihood call is taken to cost, which decides how much is learned to "
              "save calls (default: the model's own figure; 0.001 for a plugin)",
              &settings.call_seconds);
  table.value("slots", "N",
              "keep this many calls waiting at once, for as many ranks; the live points or walkers "
              "are raised to suit",
              &settings.slots);
  bind_options(settings.nested, table);
  bind_options(settings.tempering, table);
}

void SamplerSettings::validate() const {
  require_setting(runs >= 1 && runs <= 100'000, "runs", "it must be from 1 to 100,000");
  require_setting(call_seconds.value_or(0.0) >= 0.0, "call-cost", "it must not be negative");
  if (sampler != SamplerKind::tempering) {
    nested.validate();
  }
}

Plan make_plan(Problem& problem, const SamplerSettings& settings, std::uint64_t seed) {
  Plan plan{{},
            sampler_maker(problem, settings),
            seed,
            settings.runs,
            warning_lines(problem.notes.warnings)};
  if (settings.kind_for(problem) == SamplerKind::nested && !problem.own_sampler) {
    plan.suits_a_leader = [chosen = nested_options_for(problem, settings)](const Model& model) {
      return nested::demand_of(model, chosen).suits_a_leader;
    };
  }
  plan.subjects.push_back({"", std::move(problem.model)});
  for (ProblemPart& part : problem.parts) {
    plan.subjects.push_back({part.name, std::move(part.model)});
  }
  plan.start(0, {});  // For the sampler's checks of its options.
  return plan;
}

Plan make_plan(Problem& problem, const Options& options) {
  const auto settings = read_as<SamplerSettings>(options);
  if (gradient_serves_best(*problem.model, options)) {
    problem.sampler = SamplerKind::tempering;
  }
  report_unused_options(options, settings.kind_for(problem), problem.notes);
  return options.with_origins([&] { return make_plan(problem, settings, options.count("seed")); });
}

bool extend_plan(Plan& plan, const Problem& problem, SamplerSettings settings,
                 const Result& earlier) {
  const std::optional<Goal> remaining =
      remaining_goal(earlier, {settings.effective_samples, settings.evidence_error});
  if (!remaining) {
    return false;
  }

  settings.effective_samples = remaining->effective_samples.value_or(1.0);
  settings.evidence_error = remaining->evidence_error;
  plan.make_sampler = sampler_maker(problem, settings);
  plan.runs = 1;
  plan.earlier = std::make_shared<const Result>(earlier);
  return true;
}

}  // namespace ptnest
