#include "models/known_pulsar/search_space.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "astro/constants.hpp"
#include "core/text.hpp"
#include "models/known_pulsar/joint_prior.hpp"
#include "models/known_pulsar/phase_parameters.hpp"
#include "ptnest/error.hpp"

namespace ptnest::known_pulsar {
namespace {

using Kind = AmplitudeKey::Kind;
using Part = AmplitudeKey::Part;

bool has_spin_harmonic(const std::vector<double>& harmonics) {
  return std::find(harmonics.begin(), harmonics.end(), 1.0) != harmonics.end();
}

/// Whether the data at these harmonics depend on the parameter.
bool matters(const AmplitudeKey& key, SignalModel model, const std::vector<double>& harmonics) {
  const bool at_spin = has_spin_harmonic(harmonics);
  const bool at_harmonic = harmonics.size() > (at_spin ? 1U : 0U);
  const bool sets_both =
      key.part == Part::both || (model == SignalModel::biaxial && key.kind == Kind::phase);
  return key.belongs_to(model) &&
         (sets_both || (key.part == Part::at_spin ? at_spin : at_harmonic));
}

std::vector<std::string> names_in(SignalModel model) {
  std::vector<std::string> names;
  for (const AmplitudeKey& key : amplitude_keys()) {
    if (key.belongs_to(model) && !key.rule.name.ends_with("_F")) {
      names.push_back(key.rule.name);
    }
  }
  return names;
}

SignalModel choose_model(const SearchInputs& inputs) {
  const Prior as_written = read_prior(
      inputs.prior, [](const std::string& name) { return ParameterRule{to_upper(name)}; });
  std::optional<SignalModel> model = inputs.choice.among(
      [&](const std::string& name) { return as_written.find(name).has_value(); });
  if (!model && inputs.par != nullptr) {
    model = inputs.choice.in(*inputs.par);
  }
  return model.value_or(SignalModel::triaxial);
}

ParameterRule amplitude_rule(const std::string& name, SignalModel model,
                             const std::vector<double>& harmonics) {
  const AmplitudeKey* const key = find_amplitude_key(name);
  if (key != nullptr && key->belongs_to(model)) {
    return rule_for(*key, model, harmonics);
  }

  std::vector<std::string> names = names_in(model);
  const std::string own =
      fmt::format("the {} model, which has {}", model_name(model), join(names, ", "));
  if (key == nullptr) {
    names.insert(names.end(), {"F0", "F1", "RA", "DEC", "T0"});
    throw InputError(fmt::format("{} is a parameter neither of the phase nor of {}{}", quote(name),
                                 own, suggestion(name, names)));
  }
  const bool needs_flag =
      mode_count(model) == tensor_modes && mode_count(key->models.front()) != tensor_modes;
  throw InputError(needs_flag ? key->rule.name + " needs --nonGR"
                              : fmt::format("{} is not a parameter of {}", key->rule.name, own));
}

/// A timing program calls some parameters by other names, such as RAJ.
TextFile with_prior_names(const TextFile& file) {
  const auto is_in_word = [](unsigned char letter) {
    return std::isalnum(letter) || letter == '_';
  };
  std::string text;
  std::size_t number = 1;
  for (const TextLine& line : file.lines()) {
    text.append(line.number - number, '\n');
    number = line.number;
    for (auto start = line.text.begin(); start != line.text.end();) {
      const auto end = std::max(std::find_if_not(start, line.text.end(), is_in_word), start + 1);
      const std::string word(start, end);
      const bool is_name = std::isalpha(static_cast<unsigned char>(word.front())) != 0;
      text += is_name ? prior_name(word) : word;
      start = end;
    }
  }
  return {file.path(), text};
}

Prior read_model_prior(const SearchInputs& inputs, SignalModel model,
                       std::optional<SpinModel>& heterodyne) {
  const ParameterRules rules = [&](const std::string& name) {
    if (!is_phase_name(name)) {
      return amplitude_rule(name, model, inputs.harmonics);
    }
    if (inputs.par == nullptr) {
      throw InputError(name + " changes the phase, so the heterodyne's --par-file is needed");
    }
    if (!heterodyne) {
      heterodyne = read_spin_model(*inputs.par);
    }
    return find_phase_key(name, *heterodyne).value_or(PhaseKey()).rule;
  };
  return read_prior(
      inputs.prior, rules,
      inputs.correlations ? std::optional(with_prior_names(*inputs.correlations)) : std::nullopt);
}

/// Whether the parameter, or the angle that stands in for it, is among those that `has`.
bool is_given(const AmplitudeKey& key, const std::function<bool(const std::string&)>& has) {
  const std::vector<AmplitudeKey>& keys = amplitude_keys();
  return has(key.rule.name) ||
         std::any_of(keys.begin(), keys.end(), [&](const AmplitudeKey& angle) {
           return angle.cosine == key.rule.name && has(angle.rule.name);
         });
}

void describe_fixed(const AmplitudeKey& key, const SearchInputs& inputs, SearchSpace& space) {
  const std::string& name = key.rule.name;
  const bool in_par = is_given(key, [&](const std::string& other) {
    return inputs.par != nullptr && inputs.par->has(other);
  });
  const bool optional = mode_count(key.models.front()) != tensor_modes ||
                        space.fixed.model == SignalModel::polarisations;

  if (name == "DIST" && space.fixed.distance <= 0.0) {
    throw InputError(inputs.prior.path(),
                     "Q22 needs a distance: give DIST a prior, in metres, or "
                     "a value in the par file, in kpc");
  }
  if (in_par) {
    space.plan.push_back(fmt::format("{} is not in the prior: fixed at {:g} by the par file", name,
                                     key.get(space.fixed)));
  } else if (!optional) {
    space.warnings.push_back(
        fmt::format("{} is in neither the prior nor the par file, so it is fixed at 0", name));
  }
}

void review_angle(const AmplitudeKey& key, const SearchInputs& inputs, SearchSpace& space) {
  const std::optional<std::size_t> index = space.prior.find(key.rule.name);
  if (index && space.prior.find(key.cosine)) {
    throw InputError(inputs.prior.path(),
                     fmt::format("has both {} and {}; keep one", key.cosine, key.rule.name));
  }
  if (index && space.prior.parameters()[*index].uniform) {
    space.warnings.push_back(fmt::format(
        "the prior is flat in {0}, where lppen would weight it by its sine; for that, write "
        "'{0} sine'",
        key.rule.name));
  }
}

void review_amplitudes(const SearchInputs& inputs, SearchSpace& space) {
  const auto in_prior = [&](const std::string& name) { return space.prior.find(name).has_value(); };
  const SignalModel model = space.fixed.model;
  std::vector<std::string> strengths;
  bool has_signal = false;

  for (const AmplitudeKey& key : amplitude_keys()) {
    const std::string& name = key.rule.name;
    if (!matters(key, model, inputs.harmonics)) {
      if (in_prior(name)) {
        space.warnings.push_back(name + " has no effect at the --harmonics that are analysed");
      }
      continue;
    }

    if (key.kind == Kind::strength) {
      strengths.push_back(name);
      has_signal = has_signal || in_prior(name) || key.get(space.fixed) != 0.0;
    }
    if (!key.cosine.empty()) {
      review_angle(key, inputs, space);
    } else if (!is_given(key, in_prior)) {
      describe_fixed(key, inputs, space);
    }
  }

  if (!has_signal) {
    throw InputError(inputs.prior.path(),
                     fmt::format("has no {}, and no par file gives one, so there is no signal to "
                                 "look for at these --harmonics",
                                 strengths.empty() ? "C21" : join(strengths, " or ")));
  }
}

void review_phase(const SearchInputs& inputs, const SpinModel& heterodyne, SearchSpace& space) {
  for (const Glitch& glitch : heterodyne.glitches) {
    const std::string epoch = fmt::format("GLEP_{}", glitch.number);
    if (glitch.epoch_mjd.value() == 0.0 && !space.prior.find(epoch)) {
      throw InputError(
          inputs.prior.path(),
          fmt::format("glitch {} needs a {}, here or in the par file", glitch.number, epoch));
    }
  }

  const std::vector<Parameter>& parameters = space.prior.parameters();
  const auto phase_count =
      std::count_if(parameters.begin(), parameters.end(),
                    [](const Parameter& parameter) { return is_phase_name(parameter.name); });
  if (space.prior.find("CGW") && phase_count == 1 && heterodyne.glitches.empty()) {
    space.warnings.emplace_back(
        "CGW only rescales the offsets of other phase parameters, as in lppen, and there are none");
  }
  if (space.prior.find("MTOT")) {
    space.warnings.emplace_back("no orbit model depends on MTOT, so its posterior is its prior");
  }
}

/// Section 2.3.
Prior with_constraints(const Prior& prior, const Amplitudes& fixed) {
  const auto value = [&](const std::string& name, double otherwise) {
    return [index = prior.find(name), otherwise](std::span<double> point) {
      return index ? point[*index] : otherwise;
    };
  };
  if (fixed.model == SignalModel::source && prior.find("I21") && prior.find("I31")) {
    return constrained(
        prior,
        [i21 = value("I21", 0.0), i31 = value("I31", 0.0)](std::span<double> point) {
          return i31(point) >= i21(point);
        },
        "I31 at least I21");
  }
  if (fixed.model == SignalModel::biaxial) {
    return constrained(
        prior,
        [c21 = value("C21", fixed.c21), c22 = value("C22", fixed.c22)](std::span<double> point) {
          return c21(point) * c22(point) >= 0.0;
        },
        "C21 and C22 of one sign");
  }
  return prior;
}

}  // namespace

double main_harmonic(const std::vector<double>& harmonics) {
  const auto other = std::find_if(harmonics.begin(), harmonics.end(),
                                  [](double harmonic) { return harmonic != 1.0; });
  return other == harmonics.end() ? 2.0 : *other;
}

ParameterRule rule_for(const AmplitudeKey& key, SignalModel model,
                       const std::vector<double>& harmonics) {
  ParameterRule rule = key.rule;
  const bool seen_at_spin = model == SignalModel::source && has_spin_harmonic(harmonics);
  if ((rule.name == "PSI" && mode_count(model) == tensor_modes) ||
      (rule.name == "PHI0" && !seen_at_spin)) {
    rule.period = astro::pi;
  }
  return rule;
}

SearchSpace read_search_space(const SearchInputs& inputs) {
  const SignalModel model = choose_model(inputs);
  if (model == SignalModel::quadrupole && inputs.par == nullptr) {
    throw InputError(inputs.prior.path(), "Q22 needs the spin frequency of a --par-file");
  }

  SearchSpace space;
  space.prior = read_model_prior(inputs, model, space.heterodyne);
  space.fixed =
      inputs.par != nullptr ? read_amplitudes(*inputs.par, model) : Amplitudes{.model = model};
  space.plan.push_back("Signal model: " + model_name(model));
  review_amplitudes(inputs, space);
  if (space.heterodyne) {
    review_phase(inputs, *space.heterodyne, space);
  }

  try {
    space.prior = with_constraints(space.prior, space.fixed);
  } catch (const InputError& error) {
    throw InputError(inputs.prior.path(), error.what());
  }
  return space;
}

}  // namespace ptnest::known_pulsar
