#include "cli/pulsar_injection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/known_pulsar/parameters.hpp"
#include "models/known_pulsar/simulation.hpp"
#include "models/known_pulsar/stream_sums.hpp"

namespace ptnest::cli {
namespace {

using known_pulsar::Amplitudes;

Amplitudes read_injection_file(const Options& options, InputCache& cache, const PulsarData& data) {
  if (!options.has("inject-file")) {
    return {};
  }
  const std::shared_ptr<const ParFile> par = load_pulsar_par(options, "inject-file", cache);
  if (data.par) {
    known_pulsar::require_same_phase(*par, *data.par);
  }
  return known_pulsar::read_amplitudes(*par);
}

Amplitudes overridden(const Amplitudes& from_file, const Options& options) {
  const auto value = [&](const std::string& name, double otherwise) {
    return options.has(name) ? options.number(name) : otherwise;
  };
  const Amplitudes amplitudes = {
      value("inject-h0", from_file.h0), value("inject-phi0", from_file.phi0),
      value("inject-psi", from_file.psi), value("inject-cosiota", from_file.cos_iota)};

  if (amplitudes.h0 < 0.0) {
    options.fail("inject-h0", "cannot be negative");
  }
  if (std::abs(amplitudes.cos_iota) > 1.0) {
    options.fail("inject-cosiota", "must be from -1 to 1");
  }
  return amplitudes;
}

/// The noise that an injection's SNR is measured against: the true one where that is known.
known_pulsar::StreamSums noise_sums(const PulsarData& data, const PulsarStream& stream,
                                    InputCache& cache) {
  const Series& series = *stream.series;
  if (!series.sigmas.empty()) {
    return known_pulsar::sum_with_sigmas({}, series, data.pattern(stream));
  }
  const std::vector<Chunk> chunks =
      stream.noise_sigma ? std::vector<Chunk>{{0, series.size(), std::pow(*stream.noise_sigma, 2)}}
                         : *data.chunks(stream, cache);
  return known_pulsar::sum_chunks({}, series, chunks, data.pattern(stream),
                                  known_pulsar::Likelihood::gaussian);
}

double snr_per_unit_h0(Amplitudes amplitudes, const PulsarData& data, InputCache& cache) {
  amplitudes.h0 = 1.0;
  double squared = 0.0;
  for (const PulsarStream& stream : data.streams) {
    squared += noise_sums(data, stream, cache).squared_snr(signal_coefficients(amplitudes));
  }
  return std::sqrt(squared);
}

}  // namespace

std::vector<OptionSpec> pulsar_injection_options() {
  using enum OptionKind;
  return {
      {"inject-file", input_file, "FILE", "add the signal of this par file to the data"},
      {"inject-h0", value, "STRAIN", "add a signal with this H0, whatever that file says"},
      {"inject-phi0", value, "RADIANS", "likewise PHI0"},
      {"inject-psi", value, "RADIANS", "likewise PSI"},
      {"inject-cosiota", value, "COSINE", "likewise COSIOTA"},
      {"scale-snr", value, "SNR", "set the signal's H0 to give this coherent SNR, unless 0"},
  };
}

void add_injection(const Options& options, InputCache& cache, PulsarData& data) {
  const std::vector<OptionSpec> specs = pulsar_injection_options();
  const auto first_given = std::find_if(
      specs.begin(), specs.end(), [&](const OptionSpec& spec) { return options.has(spec.name); });
  const double wanted_snr = options.has("scale-snr") ? options.number("scale-snr") : 0.0;
  if (wanted_snr < 0.0) {
    options.fail("scale-snr", "cannot be negative");
  }
  if (first_given == specs.end() || (first_given->name == "scale-snr" && wanted_snr == 0.0)) {
    return;
  }

  Amplitudes amplitudes = overridden(read_injection_file(options, cache, data), options);
  const double snr_per_h0 = snr_per_unit_h0(amplitudes, data, cache);
  if (wanted_snr > 0.0) {
    amplitudes.h0 = wanted_snr / snr_per_h0;
  } else if (amplitudes.h0 == 0.0 && !options.has("inject-h0")) {
    data.warnings.emplace_back("the injection has no H0, so no signal was added");
  }

  for (PulsarStream& stream : data.streams) {
    auto series = std::make_shared<Series>(*stream.series);
    known_pulsar::inject(amplitudes, data.pattern(stream), *series);
    stream.series = std::move(series);
    stream.cache_key.clear();
  }

  data.injected = amplitudes;
  data.plan.push_back(fmt::format(
      "Injection: H0 = {:g}, PHI0 = {:g}, PSI = {:g}, COSIOTA = {:g}, for a coherent SNR of {:.2f}",
      amplitudes.h0, amplitudes.phi0, amplitudes.psi, amplitudes.cos_iota,
      amplitudes.h0 * snr_per_h0));
}

}  // namespace ptnest::cli
