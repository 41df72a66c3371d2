#include "engine/run/lppen_files/group.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <memory>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/numerics/log_sum.hpp"
#include "engine/numerics/rounding.hpp"
#include "engine/posterior/summary.hpp"
#include "engine/priors/prior_density.hpp"
#include "engine/run/lppen_files/steady_run.hpp"
#include "engine/samplers/common/resample.hpp"
#include "engine/store/lppen_file.hpp"

namespace ptnest::lppen_files {
namespace {

/// By name, which is lppen's order.
using Columns = std::map<std::string, std::vector<double>>;

/// LALInference's codes for how a column varies.
enum Vary : int { linear = 0, circular = 1, output = 3 };

Columns columns_of(const Result& result, const std::vector<std::size_t>& rows,
                   const Extras& extras) {
  const Samples& samples = result.samples;
  std::vector<double> points;
  for (const std::size_t row : rows) {
    points.insert(points.end(), samples.row(row).begin(), samples.row(row).end());
  }

  Columns columns;
  for (std::size_t index = 0; index < samples.width; ++index) {
    if (!result.parameters[index].fixed()) {
      std::vector<double>& values = columns[result.parameters[index].name];
      for (std::size_t i = index; i < points.size(); i += samples.width) {
        values.push_back(points[i]);
      }
    }
  }
  columns["deltalogL"] = pick(samples.log_likelihood, rows);
  for (double& value : columns["logL"] = columns["deltalogL"]) {
    value += result.log_noise_evidence;
  }

  if (extras.prior != nullptr && samples.width > 0) {
    columns["logPrior"] = log_prior_densities(*extras.prior, points);
  }
  if (extras.detector_log_ratios && samples.width > 0) {
    const Record ratios = extras.detector_log_ratios(points);
    for (const auto& entry : ratios.entries()) {
      columns["deltalogl" + entry.first] = ratios.numbers(entry.first);
    }
  }
  return columns;
}

/// The tables repeat the result's samples for other programs, with ln L and ln weight to 10⁻⁴.
void round_logarithms(Columns& columns) {
  constexpr int last_bit = -12;
  for (auto& [name, values] : columns) {
    if (name == "logL" || name == "logw" || name.starts_with("deltalog")) {
      round_to_power_of_two(values, last_bit);
    }
  }
}

Columns posterior_columns(const Result& result, const Extras& extras) {
  constexpr std::size_t most_rows = 6000;
  const std::vector<std::size_t> rows =
      equal_weight_samples(result, result.effective_samples > most_rows ? most_rows : 0);
  Columns columns = columns_of(result, rows, extras);
  for (const std::size_t row : rows) {
    columns["logw"].push_back(result.bayes_factor.log_value + result.samples.log_weight[row] -
                              result.samples.log_likelihood[row]);
  }
  return columns;
}

Columns nested_columns(const Result& result, std::size_t live_points, const Extras& extras) {
  const std::vector<SteadyPoint> points = steady_run(result, live_points);
  std::vector<std::size_t> rows(points.size());
  std::ranges::transform(points, rows.begin(), &SteadyPoint::sample);

  Columns columns = columns_of(result, rows, extras);
  for (std::size_t i = 0; i < points.size(); ++i) {
    columns["logw"].push_back(points[i].log_width);
    if (points[i].excluded) {
      columns["logL"][i] = columns["deltalogL"][i] = std::numeric_limits<double>::lowest();
    }
  }
  return columns;
}

Vary vary_of(const Result& result, const std::string& column) {
  const auto parameter = std::ranges::find(result.parameters, column, &Parameter::name);
  return parameter == result.parameters.end() ? output : parameter->periodic ? circular : linear;
}

/// A table in the form of HDF5's table interface, whose other attributes are the fixed parameters.
void add_table(const Result& result, const std::string& name, Columns columns, const Record& fixed,
               Annex& annex) {
  round_logarithms(columns);
  annex.compresses = true;

  const std::string path = fmt::format("{}/{}", lppen_group, name);
  Annex::Table& table = annex.tables.emplace_back(Annex::Table{path});
  annex.attributes.insert(
      annex.attributes.end(),
      {{path, "CLASS", "TABLE"}, {path, "VERSION", "3.0"}, {path, "TITLE", name}});

  table.values.resize(columns.size() * columns.at("logL").size());
  for (const auto& [column, values] : columns) {
    const std::size_t index = table.columns.size();
    table.columns.push_back(column);
    annex.attributes.push_back({path, fmt::format("FIELD_{}_NAME", index), column});
    annex.attributes.push_back(
        {path, fmt::format("FIELD_{}_VARY", index), static_cast<int>(vary_of(result, column))});
    for (std::size_t row = 0; row < values.size(); ++row) {
      table.values[row * columns.size() + index] = values[row];
    }
  }

  for (const auto& entry : fixed.entries()) {
    if (!columns.contains(entry.first) && !entry.first.starts_with("FIELD_")) {
      annex.attributes.push_back({path, entry.first, fixed.number(entry.first)});
    }
  }
}

Record fixed_parameters(const Result& result) {
  Record fixed;
  if (result.quantities.has("fixed/name")) {
    const std::vector<std::string>& names = result.quantities.texts("fixed/name");
    for (std::size_t i = 0; i < names.size(); ++i) {
      fixed.set(names[i], result.quantities.numbers("fixed/value").at(i));
    }
  }
  for (const Parameter& parameter : result.parameters) {
    if (parameter.fixed()) {
      fixed.set(parameter.name, parameter.lower);
    }
  }
  return fixed;
}

std::string command_line(const Result& result) {
  constexpr std::size_t longest_attribute = 60000;
  std::string line = "Command line: ";
  for (std::string setting : split(result.provenance.configuration, '\n')) {
    if (const std::size_t sign = setting.find(" = "); sign != std::string::npos) {
      line += " --" + setting.replace(sign, 3, " ");
    }
  }
  return line.substr(0, longest_attribute);
}

/// 0 for a result that is not a nested run.
std::size_t live_points_of(const Result& result) {
  return result.diagnostics.has("live_points") ? result.diagnostics.count("live_points") : 0;
}

void add_attributes(const Result& result, Annex& annex) {
  const Samples& samples = result.samples;
  double information = -result.bayes_factor.log_value;
  for (std::size_t row = 0; row < samples.size(); ++row) {
    const double weight = std::exp(samples.log_weight[row]);
    information += weight > 0.0 ? weight * samples.log_likelihood[row] : 0.0;
  }

  const double peak = result.log_noise_evidence + samples.log_likelihood[samples.best()];
  annex.attributes.insert(
      annex.attributes.end(),
      {{lppen_group, "log_evidence", result.log_evidence()},
       {lppen_group, "log_noise_evidence", result.log_noise_evidence},
       {lppen_group, "log_bayes_factor", result.bayes_factor.log_value},
       {lppen_group, "log_max_likelihood", peak},
       {lppen_group, "log_prior_volume", 0.0},
       {lppen_group, "information_nats", std::max(information, 0.0)},
       {lppen_group, "number_live_points", static_cast<int>(live_points_of(result))},
       {lppen_group, "cpu_time", result.sampling_seconds},
       {lppen_group, "CommandLine", command_line(result)}});
}

/// Appends equally weighted rows of a file: `share` of as many as it is worth.
void draw_rows(const Hdf5Reader& file, double share, Columns& columns) {
  const LppenSamples stored = lppen_samples(file);
  const double count = std::round(share * effective_sample_size(stored.log_weights));
  const std::vector<std::size_t> rows =
      resample(stored.log_weights, static_cast<std::size_t>(count));
  const std::vector<std::string> names = file.fields(stored.table);

  std::erase_if(columns, [&](const auto& column) {
    return std::ranges::find(names, column.first) == names.end();
  });
  for (auto& [name, values] : columns) {
    const std::vector<double> drawn = pick(file.field(stored.table, name), rows);
    values.insert(values.end(), drawn.begin(), drawn.end());
  }
}

bool is_known_pulsar(const Result& result) {
  return result.provenance.analysis == "known-pulsar";
}

}  // namespace

Annex group_of(const Result& result, const Extras& extras) {
  if (!is_known_pulsar(result)) {
    return {};
  }
  Annex annex;
  const Record fixed = fixed_parameters(result);
  add_table(result, "posterior_samples", posterior_columns(result, extras), fixed, annex);
  if (result.sampler == "nested" && live_points_of(result) > 1) {
    add_table(result, "nested_samples", nested_columns(result, live_points_of(result), extras),
              fixed, annex);
  }
  add_attributes(result, annex);
  return annex;
}

Annex merged_group(const Result& merged, const std::vector<std::string>& files) {
  std::vector<double> log_evidences;
  for (const std::string& path : files) {
    const Hdf5Reader file(path);
    if (!is_lppen_file(file)) {
      return group_of(merged);  // Another analysis, or a result of an earlier version.
    }
    log_evidences.push_back(file.number_attribute(lppen_group, "log_bayes_factor"));
  }

  Columns columns;
  const Hdf5Reader first(files.front());
  const std::string table = lppen_samples(first).table;
  for (const std::string& name : first.fields(table)) {
    columns[name] = {};
  }
  const double largest = std::ranges::max(log_evidences);
  for (std::size_t run = 0; run < files.size(); ++run) {
    draw_rows(Hdf5Reader(files[run]), std::exp(log_evidences[run] - largest), columns);
  }

  Annex annex;
  add_table(merged, "posterior_samples", columns, first.number_attributes(table), annex);
  add_attributes(merged, annex);
  return annex;
}

}  // namespace ptnest::lppen_files
