#include "pipeline/star.hpp"

#include <fmt/core.h>

#include <cmath>

#include "astro/constants.hpp"
#include "core/table.hpp"
#include "core/text.hpp"

namespace ptnest::pipeline {
namespace {

using astro::light_speed;
using astro::pi;

constexpr double gravitation = 6.67430e-11;
constexpr double moment_of_inertia = 1e38;
constexpr double kpc_metres = 1e3 * astro::parsec_seconds * light_speed;

double distance_of(const ParFile& par) {
  if (par.number_or("DIST", 0.0) > 0.0) {
    return par.number("DIST");
  }
  return par.number_or("PX", 0.0) > 0.0 ? 1.0 / par.number("PX") : std::nan("");
}

}  // namespace

std::map<std::string, CatalogueEntry> read_catalogue(const TextFile& file) {
  const Table table(file, "name");
  if (!table.find("distance") && !table.find("F1") && !table.find("upper_limit")) {
    file.fail(table.header_line(), "has none of the columns distance, F1 and upper_limit");
  }

  std::map<std::string, CatalogueEntry> entries;
  for (std::size_t row = 0; row < table.size(); ++row) {
    const std::vector<std::string> cells = table.cells(row);
    const auto number = [&](const char* name) -> std::optional<double> {
      const std::optional<std::size_t> column = table.find(name);
      if (!column || cells[*column].empty()) {
        return std::nullopt;
      }
      return table.number(row, cells, *column);
    };

    const CatalogueEntry entry{number("distance"), number("F1"), number("upper_limit")};
    if (entry.distance_kpc.value_or(1.0) <= 0.0 || entry.upper_limit.value_or(1.0) <= 0.0) {
      file.fail(table.line(row), "a distance and an upper limit must be positive");
    }
    const std::string& name = cells[table.require("name")];
    if (!entries.emplace(to_upper(name), entry).second) {
      file.fail(table.line(row), fmt::format("{} is listed twice", quote(name)));
    }
  }
  return entries;
}

Star::Star(const ParFile& par, const CatalogueEntry& entry)
    : frequency_(par.number("F0")),
      spin_down_(entry.spin_down.value_or(par.number_or("F1", std::nan("")))),
      distance_kpc_(entry.distance_kpc.value_or(distance_of(par))) {}

double Star::spin_down_limit() const {
  if (!(spin_down_ < 0.0)) {
    return std::nan("");
  }
  return std::sqrt(2.5 * gravitation * moment_of_inertia * -spin_down_ /
                   (std::pow(light_speed, 3) * frequency_)) /
         (distance_kpc_ * kpc_metres);
}

double Star::ellipticity(double h0) const {
  return h0 * std::pow(light_speed, 4) * distance_kpc_ * kpc_metres /
         (16.0 * pi * pi * gravitation * moment_of_inertia * frequency_ * frequency_);
}

double Star::quadrupole(double h0) const {
  return ellipticity(h0) * moment_of_inertia * std::sqrt(15.0 / (8.0 * pi));
}

}  // namespace ptnest::pipeline
