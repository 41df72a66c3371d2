#include "models/known_pulsar/parameters.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <string_view>

#include "core/text.hpp"
#include "ptnest/error.hpp"

namespace ptnest::known_pulsar {
namespace {

constexpr double pi = std::numbers::pi;

/// What describes a signal in lppen's other models (table 6).
constexpr auto other_amplitudes = std::to_array<std::string_view>(
    {"C21",      "C22",        "PHI21",      "PHI22",      "Q22",        "I21",      "I31",
     "HPLUS",    "HCROSS",     "HVECTORX",   "HVECTORY",   "HSCALARB",   "HSCALARL", "HPLUS_F",
     "HCROSS_F", "HVECTORX_F", "HVECTORY_F", "HSCALARB_F", "HSCALARL_F", "H0_F"});

constexpr auto keys_without_phase = std::to_array<std::string_view>(
    {"H0", "PHI0", "PSI", "COSIOTA", "IOTA", "PSR", "PSRJ", "PSRB", "NAME", "DIST"});

bool is_among(std::span<const std::string_view> keys, std::string_view key) {
  return std::find(keys.begin(), keys.end(), key) != keys.end();
}

double read_cos_iota(const ParFile& par) {
  if (!par.has("COSIOTA")) {
    return par.has("IOTA") ? std::cos(par.number("IOTA")) : 0.0;
  }

  const double cos_iota = par.number("COSIOTA");
  if (std::abs(cos_iota) > 1.0) {
    par.fail(par.require("COSIOTA"), "COSIOTA must be from -1 to 1");
  }
  if (par.has("IOTA") && std::abs(std::cos(par.number("IOTA")) - cos_iota) > 1e-4) {
    par.fail(par.require("IOTA"), "IOTA and COSIOTA disagree; keep one");
  }
  return cos_iota;
}

bool same_value(const ParFile& first, const ParFile& second, const ParLine& line) {
  const std::vector<const ParLine*> others = second.all(line.key);
  return std::any_of(others.begin(), others.end(), [&](const ParLine* other) {
    if (line.words.empty() || other->words.empty()) {
      return line.words == other->words;
    }
    const bool numbers = line.key == "RAJ" || line.key == "DECJ" ||
                         (parse_number(line.words[0]) && parse_number(other->words[0]));
    return numbers ? first.value(line).value.value() == second.value(*other).value.value()
                   : equals_ignoring_case(line.words[0], other->words[0]);
  });
}

}  // namespace

ParameterRules parameter_rules() {
  return [](const std::string& name) {
    const std::array<ParameterRule, 5> rules = {{
        {.name = "H0", .lower = 0.0},
        {.name = "PHI0", .period = pi},
        {.name = "PSI", .period = pi},
        {.name = "COSIOTA", .lower = -1.0, .upper = 1.0},
        {.name = "IOTA", .period = 2.0 * pi},
    }};
    for (const ParameterRule& rule : rules) {
      if (equals_ignoring_case(rule.name, name)) {
        return rule;
      }
    }
    throw InputError(fmt::format(
        "{} is not supported: the search is over H0, PHI0, PSI and COSIOTA or IOTA", quote(name)));
  };
}

Amplitudes read_amplitudes(const ParFile& par) {
  for (const ParLine& line : par.lines()) {
    if (is_among(other_amplitudes, line.key) && par.number(line.key) != 0.0) {
      par.fail(line, fmt::format("{} is not supported: give the signal as H0, PHI0, PSI and "
                                 "COSIOTA or IOTA",
                                 line.written_key));
    }
  }
  if (par.number_or("H0", 0.0) < 0.0) {
    par.fail(par.require("H0"), "H0 cannot be negative");
  }
  return {par.number_or("H0", 0.0), par.number_or("PHI0", 0.0), par.number_or("PSI", 0.0),
          read_cos_iota(par)};
}

void require_same_phase(const ParFile& injection, const ParFile& heterodyne) {
  for (const ParLine& line : injection.lines()) {
    if (!is_among(keys_without_phase, line.key) && !is_among(other_amplitudes, line.key) &&
        !same_value(injection, heterodyne, line)) {
      injection.fail(line, fmt::format("{} is not as in {}, and an injection whose phase differs "
                                       "from the heterodyne's is not supported",
                                       line.written_key, heterodyne.path().string()));
    }
  }
}

AmplitudeMap::AmplitudeMap(const Prior& prior, const Amplitudes& fixed)
    : h0_(prior.find("H0")),
      phi0_(prior.find("PHI0")),
      psi_(prior.find("PSI")),
      cos_iota_(prior.find("COSIOTA")),
      iota_(prior.find("IOTA")),
      fixed_(fixed) {
  if (cos_iota_ && iota_) {
    throw InputError("the prior has both COSIOTA and IOTA; keep one");
  }
}

Amplitudes AmplitudeMap::operator()(const double* point) const {
  const auto value = [&](std::optional<std::size_t> index, double otherwise) {
    return index ? point[*index] : otherwise;
  };
  return {value(h0_, fixed_.h0), value(phi0_, fixed_.phi0), value(psi_, fixed_.psi),
          iota_ ? std::cos(point[*iota_]) : value(cos_iota_, fixed_.cos_iota)};
}

std::vector<std::string> AmplitudeMap::fixed_names() const {
  std::vector<std::string> names;
  for (const auto& [index, name] :
       {std::pair(h0_, "H0"), std::pair(phi0_, "PHI0"), std::pair(psi_, "PSI"),
        std::pair(iota_ ? iota_ : cos_iota_, "COSIOTA")}) {
    if (!index) {
      names.emplace_back(name);
    }
  }
  return names;
}

double parameter_value(const Amplitudes& amplitudes, const std::string& name) {
  if (name == "H0") {
    return amplitudes.h0;
  }
  if (name == "PHI0") {
    return amplitudes.phi0;
  }
  if (name == "PSI") {
    return amplitudes.psi;
  }
  return name == "IOTA" ? std::acos(amplitudes.cos_iota) : amplitudes.cos_iota;
}

}  // namespace ptnest::known_pulsar
