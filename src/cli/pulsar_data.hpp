#pragma once

#include <complex>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "astro/ephemeris.hpp"
#include "astro/par_file.hpp"
#include "astro/sky_position.hpp"
#include "cli/input_cache.hpp"
#include "cli/options.hpp"
#include "models/known_pulsar/injection.hpp"
#include "models/known_pulsar/responses.hpp"
#include "series/chunks.hpp"
#include "series/series.hpp"

namespace ptnest::cli {

/// One detector's series at one harmonic, read or simulated.
struct PulsarStream {
  const Detector* detector = nullptr;
  double harmonic = 2.0;
  std::string source;  ///< The file, or other words to stand for the series in a message.
  std::shared_ptr<const Series> series;
  std::string cache_key;                ///< Names the series before any injection, or is empty.
  std::optional<double> noise_sigma{};  ///< Known if the noise is simulated.

  /// With an injection: the series without it, and the signal alone.
  std::shared_ptr<const Series> noise{};
  std::vector<std::complex<double>> signal{};

  /// The responses to a pulsar at this position.
  known_pulsar::Responses responses(const SkyPosition& position,
                                    known_pulsar::SignalModel model) const;
};

/// What `known-pulsar` analyses and `simulate known-pulsar` writes.
struct PulsarData {
  std::shared_ptr<const ParFile> par;  ///< Null if the options give the position.
  SkyPosition position;
  std::vector<double> harmonics;
  std::vector<PulsarStream> streams;  ///< Each detector's harmonics are together.
  std::optional<known_pulsar::Injection> injected;

  std::vector<std::string> plan;
  std::vector<std::string> warnings;
  std::vector<std::filesystem::path> other_inputs;
};

/// The options of load_pulsar_data() and stream_chunks(), apart from --seed.
std::vector<OptionSpec> pulsar_data_options();

/// Reads or simulates each series, and adds the injection if there is one.
PulsarData load_pulsar_data(const Options& options, InputCache& cache);

/// A stream's chunks. They are found before any injection, and their variances after it. A series
/// that is weighted by its own standard deviations is one chunk without a variance.
std::vector<Chunk> stream_chunks(const PulsarStream& stream, const Options& options,
                                 InputCache& cache);

/// The par file that an option names.
std::shared_ptr<const ParFile> load_pulsar_par(const Options& options, const std::string& name,
                                               InputCache& cache);

/// The ephemeris for offsets in phase. Its files are added to the data's other inputs.
EphemerisPointer pulsar_ephemeris(const Options& options, InputCache& cache, PulsarData& data);

/// The model that --nonGR or --inject-nonGR names, if the option is given and names one.
std::optional<known_pulsar::SignalModel> named_model(const Options& options,
                                                     const std::string& name);

}  // namespace ptnest::cli
