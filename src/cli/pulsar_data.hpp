#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "astro/antenna.hpp"
#include "astro/par_file.hpp"
#include "astro/sky_position.hpp"
#include "cli/input_cache.hpp"
#include "cli/options.hpp"
#include "models/known_pulsar/signal.hpp"
#include "series/chunks.hpp"
#include "series/series.hpp"

namespace ptnest::cli {

/// One detector's series, read or simulated.
struct PulsarStream {
  const Detector* detector = nullptr;
  std::string source;  ///< The file, or other words to stand for the series in a message.
  std::shared_ptr<const Series> series;
  std::string cache_key;                ///< Empty unless the series is just as its file gave it.
  std::optional<double> noise_sigma{};  ///< Known if the noise is simulated.
};

/// What `known-pulsar` analyses and `simulate known-pulsar` writes.
struct PulsarData {
  std::shared_ptr<const ParFile> par;  ///< Null if the options give the position.
  SkyPosition position;
  std::vector<PulsarStream> streams;
  ChunkLimits chunk_limits;
  std::optional<known_pulsar::Amplitudes> injected;

  std::vector<std::string> plan;
  std::vector<std::string> warnings;

  AntennaPattern pattern(const PulsarStream& stream) const {
    return {*stream.detector, WaveFrame(position.right_ascension, position.declination)};
  }

  std::shared_ptr<const std::vector<Chunk>> chunks(const PulsarStream& stream,
                                                   InputCache& cache) const;
};

/// The options of load_pulsar_data(), apart from --seed.
std::vector<OptionSpec> pulsar_data_options();

/// Reads or simulates each detector's series, and adds the injection if there is one.
PulsarData load_pulsar_data(const Options& options, InputCache& cache);

/// The par file that an option names.
std::shared_ptr<const ParFile> load_pulsar_par(const Options& options, const std::string& name,
                                               InputCache& cache);

}  // namespace ptnest::cli
