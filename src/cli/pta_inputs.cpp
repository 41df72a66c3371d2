#include "cli/pta_inputs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "cli/astro_options.hpp"
#include "cli/pta_noise.hpp"
#include "cli/timing_inputs.hpp"
#include "core/text.hpp"
#include "models/pta/pulsar_folder.hpp"
#include "ptnest/error.hpp"

namespace ptnest::cli {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> names_of(const ParFile& par) {
  std::vector<std::string> names = {par.pulsar_name()};
  for (const char* const key : {"PSRJ", "PSRB", "PSR"}) {
    if (const std::optional<std::string> name = par.text(key)) {
      names.push_back(*name);
    }
  }
  names.push_back(pta::plain_stem(par.path()));
  return names;
}

std::string describe(const pta::ArrayPulsar& pulsar) {
  const timing::NoiseModel& noise = pulsar.noise;
  std::vector<std::string> parts = {noise.white.empty()
                                        ? "the stated errors"
                                        : fmt::format("{} white terms", noise.white.size())};
  for (const timing::FourierProcess& process : noise.fourier) {
    parts.push_back(fmt::format("{} {} modes", process.frequencies_hz.size(), process.name));
  }
  for (const timing::TimeDomainProcess& process : noise.time_domain) {
    parts.push_back(process.name + " noise in the time domain");
  }
  return fmt::format("{}: {} TOAs in {:.1f} years; {} timing parameters and an offset; {}",
                     pulsar.name, noise.size(), noise.span_seconds() / astro::year_seconds,
                     pulsar.design.size(), join(parts, ", "));
}

/// The notes of many pulsars. A warning that several share is given once.
class ArrayNotes {
 public:
  void add(const pta::ArrayPulsar& pulsar, const timing::Notes& own) {
    notes_.plan.push_back(describe(pulsar));
    for (const std::string& warning : own.warnings) {
      owners_[warning].push_back(pulsar.name);
    }
    if (pulsar.design.size() < 2) {
      owners_["its par file fits fewer than two parameters; flag those that were fitted"].push_back(
          pulsar.name);
    }
    for (const fs::path& file : own.files) {
      if (!has_file(file)) {
        notes_.files.push_back(file);
      }
    }
  }

  timing::Notes finish(const pta::PulsarFolder& folder) {
    for (const auto& [warning, owners] : owners_) {
      notes_.warnings.push_back(join(owners, ", ") + ": " + warning);
    }
    for (const fs::path& tim : folder.unpaired_tims) {
      if (!has_file(tim)) {
        notes_.warnings.push_back(tim.string() + " has no par file, and is left out");
      }
    }
    return notes_;
  }

 private:
  bool has_file(const fs::path& file) const {
    return std::any_of(notes_.files.begin(), notes_.files.end(), [&](const fs::path& known) {
      return known.lexically_normal() == file.lexically_normal();
    });
  }

  timing::Notes notes_;
  std::map<std::string, std::vector<std::string>> owners_;
};

}  // namespace

std::vector<OptionSpec> array_options() {
  std::vector<OptionSpec> specs = {
      {"pulsars", OptionKind::path, "FOLDER", "NAME.par and NAME.tim for each pulsar"},
      {"reference-mjd", OptionKind::value, "MJD",
       "when the wave has its frequency and phase, in TDB (default: the first TOA)"},
      ephemeris_option("each par file's EPHEM")};
  for (const auto& more : {array_noise_options(), observatory_options()}) {
    specs.insert(specs.end(), more.begin(), more.end());
  }
  return specs;
}

std::vector<OptionSpec> wave_options() {
  return {{"distances", OptionKind::input_file, "FILE", "CSV: pulsar, distance_kpc, error_kpc"},
          {"evolution", OptionKind::value, "full|slow|first-order",
           "how the binary evolves: always, or only between pulsar and Earth, or that to first "
           "order",
           "full"},
          {"earth-term-only", OptionKind::flag, "", "leave out the pulsar terms"}};
}

pta::SignalModel chosen_signal_model(const Options& options, pta::PulsarTerms usual) {
  return {static_cast<pta::Evolution>(options.choice("evolution", {"full", "slow", "first-order"})),
          options.flag("earth-term-only") ? pta::PulsarTerms::absent : usual};
}

double wave_frequency(const Options& options, const std::string& name) {
  const double hertz = options.number(name);
  if (hertz < 1e-12 || hertz > 1e-4) {
    options.fail(name, "it is in Hz, and must lie between 1e-12 and 1e-4");
  }
  return hertz;
}

std::optional<double> reference_mjd(const Options& options) {
  if (!options.has("reference-mjd")) {
    return std::nullopt;
  }
  const double mjd = options.number("reference-mjd");
  if (mjd < 0.0 || mjd > 100000.0) {
    options.fail("reference-mjd", "it must lie between 0 and 100000");
  }
  return mjd;
}

std::vector<pta::Distance> LoadedArray::distances(const fs::path& path) const {
  const pta::Distances table(Table(TextFile(path), "pulsar"));
  std::vector<pta::Distance> found;
  found.reserve(names.size());
  for (const std::vector<std::string>& own : names) {
    found.push_back(table.of(own));
  }
  return found;
}

LoadedArray read_array(const Options& options, InputCache& cache,
                       const std::function<void(std::shared_ptr<const timing::Pulsar>)>& visit) {
  const pta::PulsarFolder folder(options.path("pulsars"));
  const NoiseSource noise(options);
  const std::optional<double> reference = reference_mjd(options);

  LoadedArray loaded;
  ArrayNotes notes;
  std::vector<pta::ArrayPulsar> members;
  std::vector<std::string> all_names;
  for (const auto& [par, tim] : folder.pulsars) {
    const auto pulsar = load_timed_pulsar(options, cache, par, tim);
    const std::vector<std::string>& names = loaded.names.emplace_back(names_of(pulsar->par));
    if (std::count(all_names.begin(), all_names.end(), names.front()) > 0) {
      throw InputError(par, "is a second par file for " + names.front() + "; keep one of them");
    }
    all_names.insert(all_names.end(), names.begin(), names.end());

    timing::Notes own = pulsar->notes;
    own.files.insert(own.files.end(), {par, tim});
    members.push_back(pta::make_array_pulsar(*pulsar, noise.noise_of(*pulsar, names, own)));
    notes.add(members.back(), own);
    visit(pulsar);
  }
  noise.check_against(all_names);

  loaded.array = std::make_shared<const pta::Array>(std::move(members), reference);
  loaded.notes = notes.finish(folder);
  return loaded;
}

std::shared_ptr<const LoadedArray> load_array(const Options& options, InputCache& cache) {
  std::string key;
  for (const OptionSpec& spec : array_options()) {
    key += (options.has(spec.name) ? options.text(spec.name) : "") + "\n";
  }
  return cache.get<LoadedArray>(key,
                                [&] { return read_array(options, cache, [](const auto&) {}); });
}

std::shared_ptr<const pta::Tables> load_tables(const LoadedArray& loaded, double hertz,
                                               InputCache& cache, timing::Notes& notes) {
  double rounded = 1e-7;
  while (rounded < 0.999 * hertz) {
    rounded *= 2.0;
  }

  // Tables are large, so a rank keeps only its latest.
  struct Latest {
    mutable std::shared_ptr<const pta::Tables> tables;
    mutable double hertz = 0.0;
  };
  const auto latest = cache.get<Latest>("", [] { return Latest(); });
  if (!latest->tables || latest->tables->array != loaded.array || latest->hertz != rounded) {
    latest->tables.reset();
    latest->tables = std::make_shared<const pta::Tables>(loaded.array, rounded);
    latest->hertz = rounded;
  }

  const pta::Tables& tables = *latest->tables;
  notes.plan.push_back(fmt::format("Inner products are tabulated up to {:.3g} Hz, in {:.0f} MB",
                                   tables.highest_hz, tables.megabytes()));
  if (tables.highest_hz < 0.999 * hertz) {
    notes.warnings.push_back(fmt::format(
        "tables beyond {:.3g} Hz would take too much memory, so faster waves may be summed over "
        "every TOA, which is slow",
        tables.highest_hz));
  }
  return latest->tables;
}

}  // namespace ptnest::cli
