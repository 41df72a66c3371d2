#include "cli/pulsar_streams.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "models/known_pulsar/simulation.hpp"
#include "ptnest/error.hpp"

namespace ptnest::cli {
namespace {

constexpr double harmonic = 2.0;
constexpr double max_fake_samples = 5e7;

std::vector<const Detector*> read_detectors(const Options& options, const std::string& name) {
  std::vector<const Detector*> detectors;
  for (const std::string& word : options.list(name)) {
    try {
      detectors.push_back(&find_detector(word));
    } catch (const InputError& error) {
      options.fail(name, error.what());
    }
    if (std::count(detectors.begin(), detectors.end(), detectors.back()) > 1) {
      options.fail(name, fmt::format("{} is listed twice", detectors.back()->name));
    }
  }
  if (detectors.empty()) {
    options.fail(name, "names no detector");
  }
  return detectors;
}

Series read_and_veto(const std::filesystem::path& path, double threshold) {
  Series series = read_series(path);
  const std::size_t loud = remove_loud_samples(series, threshold);
  if (series.size() < loud) {
    throw InputError(path, fmt::format("most samples are above {:g}, so they cannot be strain; "
                                       "raise --veto-threshold if they are in other units",
                                       threshold));
  }
  if (loud > 0) {
    series.warnings.push_back(
        fmt::format("{}: {} samples above the --veto-threshold of {:g} were left out",
                    path.string(), loud, threshold));
  }
  return series;
}

void check_labels(const Series& series, const Detector& detector,
                  const std::filesystem::path& path) {
  if (!series.detector.empty() && !equals_ignoring_case(series.detector, detector.name)) {
    throw InputError(path, fmt::format("holds data of {}, but --detectors gives it to {}",
                                       quote(series.detector), detector.name));
  }
  if (series.harmonic.value_or(harmonic) != harmonic) {
    throw InputError(path, fmt::format("was heterodyned at {:g} times the spin frequency, and "
                                       "only 2 is supported",
                                       *series.harmonic));
  }
}

std::vector<PulsarStream> read_streams(const Options& options, InputCache& cache) {
  for (const char* name : {"fake-psd", "fake-starts", "fake-lengths", "fake-dt", "fake-seed"}) {
    if (options.given(name)) {
      options.fail(name, "has no meaning without --fake-data");
    }
  }
  const std::vector<const Detector*> detectors = read_detectors(options, "detectors");
  const std::vector<std::filesystem::path> paths = options.paths("input-files");
  if (paths.size() != detectors.size()) {
    options.fail("input-files", fmt::format("needs one file for each of {} detectors, but has {}",
                                            detectors.size(), paths.size()));
  }
  const double threshold = options.positive_number("veto-threshold");

  std::vector<PulsarStream> streams;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    const std::string key = fmt::format("{} below {}", paths[i].string(), threshold);
    const auto series = cache.get<Series>(key, [&] { return read_and_veto(paths[i], threshold); });
    check_labels(*series, *detectors[i], paths[i]);
    streams.push_back({detectors[i], paths[i].string(), series, key});
  }
  return streams;
}

/// One value of a list that has one for each detector, or one for all.
double value_for(const Options& options, const std::string& name, std::size_t index,
                 std::size_t detectors) {
  const std::vector<double> values = options.numbers(name);
  if (values.size() != 1 && values.size() != detectors) {
    options.fail(name, fmt::format("needs one value, or one for each of {} detectors, but has {}",
                                   detectors, values.size()));
  }
  const double value = values[values.size() == 1 ? 0 : index];
  if (value <= 0.0) {
    options.fail(name, fmt::format("must be positive, but is {}", value));
  }
  return value;
}

known_pulsar::NoisePlan read_noise_plan(const Options& options, std::size_t index,
                                        std::size_t detectors) {
  const double start = value_for(options, "fake-starts", index, detectors);
  const double length = value_for(options, "fake-lengths", index, detectors);
  const double step = value_for(options, "fake-dt", index, detectors);
  if (!is_gps_time(start + length)) {
    options.fail("fake-starts", fmt::format("the data would end at GPS {}", start + length));
  }
  if (step < 1e-4) {
    options.fail("fake-dt", "must be at least 0.0001 seconds");
  }

  const double samples = std::floor(length / step + 1e-9);
  if (samples < 1.0 || samples > max_fake_samples) {
    options.fail("fake-lengths", fmt::format("gives {:g} samples, but must give from 1 to {:g}",
                                             samples, max_fake_samples));
  }
  return {value_for(options, "fake-psd", index, detectors), start, step,
          static_cast<std::size_t>(samples)};
}

std::vector<PulsarStream> simulate_streams(const Options& options) {
  for (const char* name : {"detectors", "input-files"}) {
    if (options.has(name)) {
      options.fail(name, "cannot go with --fake-data, which lists the detectors to simulate");
    }
  }
  const std::vector<const Detector*> detectors = read_detectors(options, "fake-data");
  const std::uint64_t seed = options.count(options.has("fake-seed") ? "fake-seed" : "seed");

  std::vector<PulsarStream> streams;
  for (const Detector* detector : detectors) {
    const known_pulsar::NoisePlan plan = read_noise_plan(options, streams.size(), detectors.size());
    streams.push_back(
        {detector, fmt::format("simulated noise of seed {}", seed),
         std::make_shared<const Series>(known_pulsar::simulate_noise(*detector, plan, seed)), "",
         plan.sigma()});
  }
  return streams;
}

}  // namespace

std::vector<OptionSpec> pulsar_stream_options() {
  using enum OptionKind;
  return {
      {"detectors", value, "H1,L1", "the detector of each input file: H1, L1, V1, K1, G1, T1, H2"},
      {"input-files", input_files, "A,B", "heterodyned series: text, gzip or cwinpy's HDF5"},
      {"harmonics", value, "N", "the multiple of the spin frequency; only 2 is supported", "2"},
      {"veto-threshold", value, "STRAIN", "leave out samples that are larger", "1e-18"},
      {"fake-data", value, "H1,L1", "simulate white noise in these detectors instead"},
      {"fake-psd", value, "S,...", "its one-sided power spectral density, in 1/Hz"},
      {"fake-starts", value, "GPS,...", "its first time", "900000000"},
      {"fake-lengths", value, "SECONDS,...", "its duration", "86400"},
      {"fake-dt", value, "SECONDS,...", "its time between samples", "60"},
      {"fake-seed", value, "N", "its seed, if that is not to be --seed"},
  };
}

std::vector<PulsarStream> load_pulsar_streams(const Options& options, InputCache& cache) {
  if (options.numbers("harmonics") != std::vector{harmonic}) {
    options.fail("harmonics", "only 2, twice the spin frequency, is supported");
  }
  return options.has("fake-data") ? simulate_streams(options) : read_streams(options, cache);
}

}  // namespace ptnest::cli
