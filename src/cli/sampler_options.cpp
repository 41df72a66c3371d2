#include "cli/sampler_options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/text.hpp"
#include "ptnest/error.hpp"

namespace ptnest::cli {
namespace {

OptionSpec value(const char* name, const char* placeholder, std::string help,
                 std::string usual = "") {
  return {name, OptionKind::value, placeholder, std::move(help), std::move(usual)};
}

template <class Number>
OptionSpec number(const char* name, std::string help, Number usual) {
  return value(name, std::is_integral_v<Number> ? "N" : "X", std::move(help),
               fmt::format("{}", usual));
}

std::vector<std::string> method_names() {
  return {"automatic", "ellipsoids", "slice", "walk", "ensemble"};
}

std::vector<OptionSpec> nested_specs() {
  const NestedOptions usual;
  const ProposalWeights& weights = usual.proposals;
  return {
      number("live-points", "nested: live points", usual.live_points),
      value("method", "NAME", "nested: how new points are found: " + join(method_names(), ", "),
            "automatic"),
      number("batch", "nested: points retired in each round; 0 for about a tenth", usual.batch),
      number("chain-length", "nested: steps in each chain; 0 to follow the measured mixing",
             usual.chain_length),
      number("tolerance", "nested: stop when the live points can change Z by less than this share",
             usual.tolerance),
      {"no-importance", OptionKind::flag, "", "nested: estimate Z from the live counts alone"},
      number("constant-efficiency",
             "nested: shrink the ellipsoids until this share of draws is accepted",
             usual.constant_efficiency),
      number("ensemble-walk", "--method ensemble: weight of the walk", weights.ensemble_walk),
      number("ensemble-stretch", "--method ensemble: weight of the stretch",
             weights.ensemble_stretch),
      number("differential-evolution", "--method ensemble: weight of differential evolution",
             weights.differential_evolution),
      number("uniform-proposal", "--method ensemble: weight of draws from the uniform priors",
             weights.uniform),
      number("frequency-jump", "--method ensemble: weight of jumps between frequency bins",
             weights.frequency_jump),
  };
}

std::vector<OptionSpec> tempering_specs() {
  const TemperingOptions usual;
  return {
      number("walkers", "tempering: walkers on each rung", usual.walkers),
      number("rungs", "tempering: temperatures; 0 to choose from the problem", usual.rungs),
      value("ladder", "B1,B2,...",
            "tempering: fixed inverse temperatures, 1 among them; 0 is added"),
      value("moves", "LIST", "tempering: use only some of " + join(tempering_move_names(), ", ")),
      number("particles", "tempering: points that warm-up cools from the prior; 0 for 1024 or more",
             usual.particles),
      number("warm-up-sweeps", "tempering: sweeps in which ladder and moves adapt",
             usual.warm_up_sweeps),
      number("sweeps", "tempering: make exactly this many; 0 to run until mixed", usual.sweeps),
      number("max-sweeps", "tempering: give up, with a warning, after this many", usual.max_sweeps),
  };
}

double target_samples(const Options& options, double of_analysis, double of_sampler) {
  return options.has("effective-samples") ? options.number("effective-samples")
                                          : std::max(of_analysis, of_sampler);
}

/// A sampler's complaint starts with the option's name. This adds the file and line, if any.
void check(const std::function<void()>& action, const Options& options) {
  try {
    action();
  } catch (const InputError& error) {
    const std::string message = error.what();
    const std::string name = message.substr(0, message.find(' '));
    if (options.given(name)) {
      options.fail(name, "it" + message.substr(name.size()));
    }
    throw;
  }
}

}  // namespace

std::vector<OptionSpec> sampler_options() {
  std::vector<OptionSpec> specs = {
      value("sampler", "NAME", "nested or tempering", "nested"),
      number("runs", "independent runs, which are merged and compared", 1),
      value("effective-samples", "N",
            "sample until the posterior has this many (default: what the analysis needs, and for "
            "tempering at least 2000)"),
  };
  for (const std::vector<OptionSpec>& more : {nested_specs(), tempering_specs()}) {
    specs.insert(specs.end(), more.begin(), more.end());
  }
  return specs;
}

bool uses_tempering(const Options& options) {
  return options.choice("sampler", {"nested", "tempering"}) == 1;
}

NestedOptions nested_options(const Options& options, double effective_samples) {
  NestedOptions chosen{
      .live_points = options.count("live-points"),
      .batch = options.count("batch"),
      .method = static_cast<NestedMethod>(options.choice("method", method_names())),
      .proposals = {options.number("ensemble-walk"), options.number("ensemble-stretch"),
                    options.number("differential-evolution"), options.number("uniform-proposal"),
                    options.number("frequency-jump")},
      .chain_length = options.count("chain-length"),
      .tolerance = options.number("tolerance"),
      .effective_samples = target_samples(options, effective_samples, 0.0),
      .importance = !options.flag("no-importance"),
      .constant_efficiency = options.number("constant-efficiency")};

  for (const char* const weight : {"ensemble-walk", "ensemble-stretch", "differential-evolution",
                                   "uniform-proposal", "frequency-jump"}) {
    if (chosen.method != NestedMethod::ensemble && options.changed(weight)) {
      options.fail(weight, "it has no effect without --method ensemble");
    }
  }
  return chosen;
}

TemperingOptions tempering_options(const Options& options, double effective_samples) {
  TemperingOptions chosen;
  chosen.walkers = options.count("walkers");
  chosen.rungs = options.count("rungs");
  chosen.ladder = options.has("ladder") ? options.numbers("ladder") : chosen.ladder;
  chosen.particles = options.count("particles");
  chosen.moves = options.has("moves") ? options.list("moves") : chosen.moves;
  chosen.effective_samples = target_samples(options, effective_samples, chosen.effective_samples);
  chosen.max_sweeps = options.count("max-sweeps");
  chosen.warm_up_sweeps = options.count("warm-up-sweeps");
  chosen.sweeps = options.count("sweeps");
  return chosen;
}

Plan make_plan(Analysis& analysis, const Options& options) {
  Plan plan{{{"", std::move(analysis.model)}},
            {},
            options.count("seed"),
            options.count("runs"),
            analysis.warnings};
  for (AnalysisPart& part : analysis.parts) {
    plan.subjects.push_back({part.name, std::move(part.model)});
  }
  if (plan.runs < 1 || plan.runs > 100'000) {
    options.fail("runs", "it must be from 1 to 100,000");
  }

  if (uses_tempering(options)) {
    plan.make_sampler = [chosen = tempering_options(options, analysis.effective_samples)](
                            Model& model, RunKey key, const Ranks& ranks) {
      return make_tempering_sampler(model, chosen, key, ranks);
    };
  } else {
    NestedOptions chosen = nested_options(options, analysis.effective_samples);
    chosen.live_points = analysis.live_points > 0 ? analysis.live_points : chosen.live_points;
    plan.make_sampler = [chosen](Model& model, RunKey key, const Ranks& ranks) {
      return make_nested_sampler(model, chosen, key, ranks);
    };
  }
  check([&] { plan.start(0, {}); }, options);
  return plan;
}

}  // namespace ptnest::cli
