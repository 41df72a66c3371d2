#include "cli/astro_options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "ptnest/error.hpp"

namespace ptnest::cli {
namespace {

std::vector<std::string> ephemeris_names() {
  return {"DE200", "DE405", "DE414", "DE418", "DE421", "DE430",
          "DE435", "DE436", "DE438", "DE440", "DE441"};
}

bool is_ephemeris_name(const std::string& text) {
  const std::vector<std::string> names = ephemeris_names();
  return std::find(names.begin(), names.end(), to_upper(text)) != names.end();
}

bool is_given(const Options& options, const std::string& name) {
  return options.find(name) != nullptr && options.has(name);
}

std::string locate_ephemeris(const Options& options, const std::string& name) {
  if (const auto path = data_folders(options).find_ephemeris(name)) {
    return path->string();
  }
  throw InputError(
      fmt::format("the ephemeris {} is not installed. {}", name, how_to_get_ephemeris(name)));
}

}  // namespace

OptionSpec ephemeris_option(const std::string& fallback) {
  std::vector<std::string> keywords{"builtin"};
  for (const std::string& name : ephemeris_names()) {
    keywords.push_back(name);
    keywords.push_back(to_lower(name));
  }
  return {.name = "ephemeris",
          .kind = OptionKind::input_file,
          .placeholder = "FILE|NAME|builtin",
          .help =
              "JPL SPK file, LALPulsar Earth table, or an installed ephemeris such as DE421 "
              "(default: " +
              fallback + ")",
          .keywords = keywords};
}

EphemerisPointer chosen_ephemeris(const Options& options, InputCache& cache,
                                  const std::optional<std::string>& wanted) {
  std::string source = "builtin";
  if (is_given(options, "ephemeris")) {
    const std::string& given = options.text("ephemeris");
    source = is_ephemeris_name(given) ? locate_ephemeris(options, given) : given;
  } else if (wanted && !equals_ignoring_case(*wanted, "builtin")) {
    source = locate_ephemeris(options, *wanted);
  }
  return *cache.get<EphemerisPointer>(source, [&] { return load_ephemeris(source); });
}

std::vector<OptionSpec> observatory_options() {
  return {
      {"clock-dir", OptionKind::path, "FOLDER", "TEMPO2 .clk files, searched before PTNEST_DATA"},
      {"clock", OptionKind::value, "NAME",
       "time standard, such as 'TT(TAI)' or 'TT(BIPM2019)' (default: the par file's CLK)"},
      {"allow-missing-clock", OptionKind::flag, "",
       "warn and go on where a clock file is missing or does not reach the TOAs"},
      {.name = "earth-orientation",
       .kind = OptionKind::input_file,
       .placeholder = "FILE|none",
       .help = "IERS table, eopc04 or finals2000A (default: the one installed)",
       .keywords = {"none"}},
  };
}

DataFolders data_folders(const Options& options) {
  std::vector<std::filesystem::path> folders = DataFolders::from_environment().folders();
  if (is_given(options, "clock-dir")) {
    if (!std::filesystem::is_directory(options.path("clock-dir"))) {
      options.fail("clock-dir", quote(options.text("clock-dir")) + " is not a folder");
    }
    folders.insert(folders.begin(), options.path("clock-dir"));
  }
  if (is_given(options, "ephemeris") && std::filesystem::exists(options.text("ephemeris"))) {
    folders.push_back(std::filesystem::absolute(options.path("ephemeris")).parent_path());
  }
  return DataFolders(std::move(folders));
}

std::shared_ptr<const EarthOrientation> chosen_earth_orientation(const Options& options,
                                                                 InputCache& cache,
                                                                 double last_mjd) {
  const auto load = [&](const std::filesystem::path& path) {
    return cache.get<EarthOrientation>(path.string(),
                                       [&] { return EarthOrientation(TextFile(path)); });
  };
  if (is_given(options, "earth-orientation")) {
    const bool none = options.text("earth-orientation") == "none";
    return none ? nullptr : load(options.path("earth-orientation"));
  }

  std::shared_ptr<const EarthOrientation> table;
  for (const std::filesystem::path& file : data_folders(options).files()) {
    if (is_earth_orientation_file(file) && (!table || !table->covers(last_mjd))) {
      table = load(file);
    }
  }
  return table;
}

}  // namespace ptnest::cli
