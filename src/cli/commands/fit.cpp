#include <fmt/core.h>

#include "astro/data_folders.hpp"
#include "cli/command.hpp"
#include "cli/timing_inputs.hpp"
#include "cli/timing_noise_options.hpp"
#include "timing_noise/least_squares.hpp"

namespace ptnest::cli {
namespace {

double weighted_rms(const std::vector<double>& residuals, const std::vector<double>& variances) {
  double sum = 0.0;
  double total_weight = 0.0;
  for (std::size_t i = 0; i < residuals.size(); ++i) {
    sum += residuals[i] * residuals[i] / variances[i];
    total_weight += 1.0 / variances[i];
  }
  return std::sqrt(sum / total_weight);
}

/// The lines that say how the new values were found.
std::map<std::string, std::string> fit_settings(const Options& options,
                                                const timing::Pulsar& pulsar,
                                                const timing::NoiseModel& noise,
                                                const timing::TimingFit& fit) {
  const double rms = weighted_rms(fit.solution.residuals, noise.white_variances(noise.values()));
  std::map<std::string, std::string> settings{{"UNITS", pulsar.conventions.tcb ? "TCB" : "TDB"},
                                              {"NTOA", std::to_string(noise.size())},
                                              {"TRES", fmt::format("{:.4f}", 1e6 * rms)},
                                              {"CHI2", fmt::format("{:.4f}", fit.chi_squared)},
                                              {"CHI2R", ""}};
  if (options.has("clock")) {
    settings["CLOCK"] = options.text("clock");
  }
  if (options.has("ephemeris")) {
    const std::string name = pulsar.observations().ephemeris->name();
    settings["EPHEM"] = name == "builtin" ? name : ephemeris_in_file(name).value_or("");
  }
  return settings;
}

void note_fit(const timing::Pulsar& pulsar, const timing::TimingFit& fit, timing::Notes& notes) {
  notes.plan.push_back(
      fmt::format("Fitted {} parameters in {} steps: chi^2 {:.2f} for {} degrees of freedom",
                  fit.fitted.size(), fit.iterations, fit.chi_squared, fit.degrees_of_freedom));
  for (const std::size_t index : fit.undetermined) {
    notes.warnings.push_back(fmt::format("the TOAs do not determine {}, so it is held",
                                         pulsar.model.parameters()[index].name));
  }
  if (!fit.converged) {
    notes.warnings.emplace_back(
        "the fit did not converge: a parameter may be at its physical limit or poorly "
        "constrained. `ptnest timing --timing-model nonlinear` handles both");
  }
}

ExitStatus run(const Options& options, const Ranks& /*ranks*/) {
  InputCache cache;
  const std::shared_ptr<const timing::Pulsar> pulsar = load_timed_pulsar(options, cache);
  timing::Notes notes = pulsar->notes;
  const timing::NoiseModel noise =
      timing::make_noise_model(*pulsar, fixed_noise_settings(options), notes);

  const timing::TimingFit fit = timing::fit_timing_model(*pulsar, noise, pulsar->model.fitted());
  note_fit(*pulsar, fit, notes);
  print_timing_notes(notes);
  write_timing_output(options, timing::format_par_file(*pulsar, fit.fitted,
                                                       fit_settings(options, *pulsar, noise, fit)));
  return ExitStatus::finished;
}

}  // namespace

Command fit_command() {
  std::vector<OptionSpec> specs = timing_input_options();
  for (const auto& more : {fixed_noise_options(), timing_output_options("the new par file")}) {
    specs.insert(specs.end(), more.begin(), more.end());
  }

  return {.name = "fit",
          .summary = "Fit a timing model by generalised least squares, and write its par file",
          .example = "ptnest fit --par-file psr.par --tim-file psr.tim --outfile new.par",
          .options = specs,
          .run = run};
}

}  // namespace ptnest::cli
