#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/options.hpp"
#include "models/pta/noise_dictionary.hpp"

namespace ptnest::cli {

/// --noise-file, --noise-results, --red-modes and --dm-modes.
std::vector<OptionSpec> array_noise_options();

/// Where the fixed noise of an array's pulsars comes from.
class NoiseSource {
 public:
  /// The options must outlive it.
  explicit NoiseSource(const Options& options);

  /// The noise of the pulsar that goes by these names.
  timing::NoiseModel noise_of(const timing::Pulsar& pulsar, const std::vector<std::string>& names,
                              timing::Notes& notes) const;

  /// Throws InputError if the noise file has entries that no pulsar could own.
  void check_against(const std::vector<std::string>& all_names) const;

 private:
  const Options& options_;
  timing::NoiseSettings settings_;
  std::optional<pta::NoiseDictionary> dictionary_;
};

}  // namespace ptnest::cli
