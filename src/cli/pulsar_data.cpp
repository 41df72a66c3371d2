#include "cli/pulsar_data.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "cli/pulsar_injection.hpp"
#include "cli/pulsar_streams.hpp"

namespace ptnest::cli {
namespace {

SkyPosition read_position(const Options& options, const ParFile* par) {
  if (!options.has("ra") && !options.has("dec")) {
    if (par == nullptr) {
      options.fail("par-file",
                   "is needed for the pulsar's position, unless --ra and --dec give it");
    }
    return sky_position(*par);
  }

  const SkyPosition position = {options.number("ra"), options.number("dec")};
  if (std::abs(position.right_ascension) > 2.0 * std::numbers::pi + 1e-4) {
    options.fail("ra", "must be in radians, from 0 to 2 pi");
  }
  if (std::abs(position.declination) > 0.5 * std::numbers::pi + 1e-4) {
    options.fail("dec", "must be in radians, from -pi/2 to pi/2");
  }
  return position;
}

ChunkLimits read_chunk_limits(const Options& options) {
  const ChunkLimits limits = {options.count("chunk-min"), options.count("chunk-max")};
  if (limits.min_length < 2) {
    options.fail("chunk-min", "must be at least 2");
  }
  if (limits.max_length != 0 && limits.max_length < limits.min_length) {
    options.fail("chunk-max",
                 fmt::format("must be 0, or at least the --chunk-min of {}", limits.min_length));
  }
  return limits;
}

}  // namespace

std::shared_ptr<const std::vector<Chunk>> PulsarData::chunks(const PulsarStream& stream,
                                                             InputCache& cache) const {
  const auto find = [&] { return find_chunks(*stream.series, chunk_limits, stream.source); };
  if (stream.cache_key.empty()) {
    return std::make_shared<const std::vector<Chunk>>(find());
  }
  return cache.get<std::vector<Chunk>>(
      fmt::format("{} in {} to {}", stream.cache_key, chunk_limits.min_length,
                  chunk_limits.max_length),
      find);
}

std::vector<OptionSpec> pulsar_data_options() {
  using enum OptionKind;
  std::vector<OptionSpec> specs = {
      {"par-file", input_file, "FILE", "the pulsar's parameters, as used for the heterodyne"},
      {"ra", value, "RADIANS", "the right ascension, in place of the par file's"},
      {"dec", value, "RADIANS", "the declination, in place of the par file's"},
      {"chunk-min", value, "N", "the fewest samples in a stationary chunk", "5"},
      {"chunk-max", value, "N", "the most samples in a chunk, or 0 for no limit", "0"},
  };
  for (const auto& group : {pulsar_stream_options(), pulsar_injection_options()}) {
    specs.insert(specs.end(), group.begin(), group.end());
  }
  return specs;
}

std::shared_ptr<const ParFile> load_pulsar_par(const Options& options, const std::string& name,
                                               InputCache& cache) {
  const std::filesystem::path path = options.path(name);
  return cache.get<ParFile>(path.string(), [&] { return ParFile(path); });
}

PulsarData load_pulsar_data(const Options& options, InputCache& cache) {
  PulsarData data;
  if (options.has("par-file")) {
    data.par = load_pulsar_par(options, "par-file", cache);
  }
  data.position = read_position(options, data.par.get());
  data.plan.push_back(
      fmt::format("Pulsar{} at right ascension {:.6f}, declination {:.6f} (radians)",
                  data.par ? " " + data.par->pulsar_name() : "", data.position.right_ascension,
                  data.position.declination));

  data.chunk_limits = read_chunk_limits(options);
  data.streams = load_pulsar_streams(options, cache);
  for (const PulsarStream& stream : data.streams) {
    const std::vector<std::string>& warnings = stream.series->warnings;
    data.warnings.insert(data.warnings.end(), warnings.begin(), warnings.end());
  }

  add_injection(options, cache, data);
  return data;
}

}  // namespace ptnest::cli
