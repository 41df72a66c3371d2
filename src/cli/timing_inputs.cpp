#include "cli/timing_inputs.hpp"

#include <algorithm>

#include "cli/astro_options.hpp"
#include "cli/console.hpp"
#include "store/atomic_file.hpp"

namespace ptnest::cli {

std::vector<OptionSpec> timing_input_options() {
  std::vector<OptionSpec> specs{
      {"par-file", OptionKind::input_file, "FILE", "the timing model, in TDB or TCB"},
      {"tim-file", OptionKind::input_file, "FILE", "the times of arrival"},
      ephemeris_option("the par file's EPHEM")};
  for (const OptionSpec& spec : observatory_options()) {
    specs.push_back(spec);
  }
  return specs;
}

timing::Surroundings timing_surroundings(const Options& options, InputCache& cache,
                                         const ParFile& par, const timing::TimFile& tim,
                                         timing::Notes& notes) {
  double last_mjd = 0.0;
  bool any_on_earth = false;
  for (const timing::Toa& toa : tim.toas) {
    last_mjd = std::max(last_mjd, toa.mjd.value());
    any_on_earth = any_on_earth || toa.site->kind != timing::SiteKind::barycentre;
  }

  timing::Surroundings surroundings;
  surroundings.ephemeris =
      chosen_ephemeris(options, cache, any_on_earth ? par.text("EPHEM") : std::nullopt);
  surroundings.orientation = chosen_earth_orientation(options, cache, last_mjd);
  surroundings.folders = data_folders(options);
  surroundings.clock.standard =
      options.has("clock") ? options.text("clock") : timing::clock_standard(par, notes);
  surroundings.clock.allow_missing = options.flag("allow-missing-clock");
  return surroundings;
}

std::shared_ptr<const timing::Pulsar> load_timed_pulsar(const Options& options, InputCache& cache,
                                                        const std::filesystem::path& par_path,
                                                        const std::filesystem::path& tim_path) {
  timing::Notes notes;
  ParFile par(par_path);
  const timing::Sites sites(data_folders(options), notes);
  timing::TimFile tim = timing::read_tim_file(TextFile(tim_path), sites);
  const timing::Surroundings surroundings = timing_surroundings(options, cache, par, tim, notes);
  return std::make_shared<const timing::Pulsar>(std::move(par), std::move(tim), surroundings,
                                                std::move(notes));
}

std::shared_ptr<const timing::Pulsar> load_timed_pulsar(const Options& options, InputCache& cache) {
  const std::filesystem::path par_path = options.path("par-file");
  return load_timed_pulsar(options, cache, par_path, options.path("tim-file"));
}

void print_timing_notes(const timing::Notes& notes) {
  for (const std::string& line : notes.plan) {
    print_note(line);
  }
  for (const std::string& line : notes.warnings) {
    print_warning(line);
  }
}

std::vector<OptionSpec> timing_output_options(const std::string& what) {
  return {{"outfile", OptionKind::path, "FILE", "where to write " + what + " (default: stdout)"},
          {"overwrite", OptionKind::flag, "", "replace a file that exists"}};
}

void write_timing_output(const Options& options, const std::string& text) {
  const std::optional<std::filesystem::path> path = options.optional_path("outfile");
  if (!path) {
    print_output(text);
    return;
  }
  if (std::filesystem::exists(*path) && !options.flag("overwrite")) {
    options.fail("outfile", path->string() + " exists; give --overwrite to replace it");
  }
  write_file_atomically(*path, text);
}

}  // namespace ptnest::cli
