#include <fmt/core.h>

#include <memory>
#include <utility>

#include "cli/command.hpp"
#include "cli/pulsar_data.hpp"
#include "core/prior_file.hpp"
#include "models/known_pulsar/model.hpp"
#include "ptnest/error.hpp"

namespace ptnest::cli {
namespace {

using known_pulsar::Amplitudes;
using known_pulsar::KnownPulsarModel;
using known_pulsar::Likelihood;
using known_pulsar::StreamSums;

// What it takes for the 95% limit on H0 to be good to 3%.
constexpr double effective_samples = 20000.0;

Prior read_amplitude_prior(const Options& options) {
  const std::filesystem::path path = options.path("prior-file");
  Prior prior =
      read_prior_file(path, known_pulsar::parameter_rules(), options.optional_path("cor-file"));
  if (prior.find("COSIOTA") && prior.find("IOTA")) {
    throw InputError(path, "has both COSIOTA and IOTA; keep one");
  }
  return prior;
}

/// Takes from the par file what the prior leaves out, and says so.
Amplitudes read_fixed_amplitudes(const Options& options, const Prior& prior, const ParFile* par,
                                 Analysis& analysis) {
  const std::vector<std::string> names = known_pulsar::AmplitudeMap(prior).fixed_names();
  const Amplitudes fixed =
      par != nullptr && !names.empty() ? known_pulsar::read_amplitudes(*par) : Amplitudes{};
  if (!prior.find("H0") && fixed.h0 == 0.0) {
    throw InputError(options.path("prior-file"),
                     "has no H0, and no par file gives one, so there is no signal to look for");
  }

  for (const std::string& name : names) {
    if (par != nullptr && (par->has(name) || (name == "COSIOTA" && par->has("IOTA")))) {
      analysis.plan.push_back(fmt::format("{} is not in the prior: fixed at {:g} by the par file",
                                          name, known_pulsar::parameter_value(fixed, name)));
    } else {
      analysis.warnings.push_back(
          fmt::format("{} is in neither the prior nor the par file, so it is fixed at 0", name));
    }
  }
  return fixed;
}

StreamSums sum_stream(const PulsarData& data, const PulsarStream& stream, Likelihood likelihood,
                      InputCache& cache, Analysis& analysis) {
  const Series& series = *stream.series;
  const std::string name(stream.detector->name);
  const auto describe = [&](const std::string& noise) {
    analysis.plan.push_back(fmt::format("{}: {} samples {}, GPS {:.0f} to {:.0f}, from {}", name,
                                        series.size(), noise, series.times.front(),
                                        series.times.back(), stream.source));
  };

  if (!series.sigmas.empty() && likelihood == Likelihood::gaussian) {
    describe("with their standard deviations");
    return known_pulsar::sum_with_sigmas(name, series, data.pattern(stream));
  }
  if (!series.sigmas.empty()) {
    analysis.warnings.push_back(fmt::format(
        "{}: its standard deviations are used only with --gaussian-like", stream.source));
  }

  const auto chunks = data.chunks(stream, cache);
  describe(fmt::format("in {} chunk{}", chunks->size(), chunks->size() == 1 ? "" : "s"));
  return known_pulsar::sum_chunks(name, series, *chunks, data.pattern(stream), likelihood);
}

Analysis analyse(const Options& options, InputCache& cache) {
  const Prior prior = read_amplitude_prior(options);
  const PulsarData data = load_pulsar_data(options, cache);
  if (options.flag("odds") && data.streams.size() < 2) {
    options.fail("odds", "compares detectors, so it needs at least two");
  }

  Analysis analysis;
  analysis.plan = data.plan;
  analysis.warnings = data.warnings;
  analysis.effective_samples = effective_samples;
  const Amplitudes fixed = read_fixed_amplitudes(options, prior, data.par.get(), analysis);

  const bool gaussian = options.flag("gaussian-like");
  const Likelihood likelihood = gaussian ? Likelihood::gaussian : Likelihood::student_t;
  std::vector<StreamSums> streams;
  streams.reserve(data.streams.size());
  for (const PulsarStream& stream : data.streams) {
    streams.push_back(sum_stream(data, stream, likelihood, cache, analysis));
  }
  analysis.plan.push_back(fmt::format("Likelihood: {}", gaussian ? "Gaussian" : "Student's t"));

  if (options.flag("odds")) {
    for (const StreamSums& stream : streams) {
      analysis.parts.push_back(
          {stream.name, std::make_unique<KnownPulsarModel>(prior, fixed, std::vector{stream})});
    }
  }
  analysis.model =
      std::make_unique<KnownPulsarModel>(prior, fixed, std::move(streams), data.injected);
  return analysis;
}

}  // namespace

Command known_pulsar_command() {
  using enum OptionKind;
  std::vector<OptionSpec> options = {
      {"prior-file", input_file, "FILE", "priors on H0, PHI0, PSI and COSIOTA or IOTA"},
      {"cor-file", input_file, "FILE", "correlations between the Gaussian priors"},
      {"gaussian-like", flag, "", "use the Gaussian likelihood in place of Student's t"},
      {"odds", flag, "", "analyse each detector too, for the odds of a coherent signal"},
  };
  const std::vector<OptionSpec> data_options = pulsar_data_options();
  options.insert(options.end(), data_options.begin(), data_options.end());

  return {.name = "known-pulsar",
          .summary = "Search heterodyned detector data for a known pulsar's gravitational waves",
          .example =
              "ptnest known-pulsar --detectors H1,L1 --input-files H1.txt,L1.txt "
              "--par-file pulsar.par --prior-file prior.txt --outfile result.h5",
          .options = std::move(options),
          .analyse = analyse};
}

}  // namespace ptnest::cli
