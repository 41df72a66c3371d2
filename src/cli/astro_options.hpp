#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "astro/data_folders.hpp"
#include "astro/earth_orientation.hpp"
#include "astro/ephemeris.hpp"
#include "cli/input_cache.hpp"
#include "cli/options.hpp"

namespace ptnest::cli {

/// --ephemeris FILE|NAME|builtin. `fallback` says in the help what is used without it.
OptionSpec ephemeris_option(const std::string& fallback = "builtin");

/// The ephemeris of --ephemeris. Without that option it is `wanted`, a name such as a par file's
/// "DE421" that is looked for in the data folders, or else the built-in one. Add its files() to
/// Analysis::other_inputs.
EphemerisPointer chosen_ephemeris(const Options& options, InputCache& cache,
                                  const std::optional<std::string>& wanted = std::nullopt);

/// --clock-dir, --clock, --allow-missing-clock and --earth-orientation.
std::vector<OptionSpec> observatory_options();

/// --clock-dir, then the folders of the environment, then the folder of an --ephemeris file.
DataFolders data_folders(const Options& options);

/// The table of --earth-orientation, or one in the data folders that reaches `last_mjd`, or null.
std::shared_ptr<const EarthOrientation> chosen_earth_orientation(const Options& options,
                                                                 InputCache& cache,
                                                                 double last_mjd);

}  // namespace ptnest::cli
