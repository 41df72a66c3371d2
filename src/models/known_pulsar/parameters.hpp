#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "astro/par_file.hpp"
#include "core/prior_file.hpp"
#include "models/known_pulsar/signal.hpp"
#include "ptnest/prior.hpp"

namespace ptnest::known_pulsar {

/// The parameters that a prior file may name, with their physical ranges and periods.
ParameterRules parameter_rules();

/// H0, PHI0, PSI and COSIOTA or IOTA, with 0 for each that is absent. Fails for a value out of
/// range, and for a signal in any other parametrisation.
Amplitudes read_amplitudes(const ParFile& par);

/// Fails if `injection` gives the phase a parameter that `heterodyne` does not have just so.
void require_same_phase(const ParFile& injection, const ParFile& heterodyne);

/// Turns a point of a prior into Amplitudes. What the prior leaves out is held fixed.
class AmplitudeMap {
 public:
  /// Throws InputError if the prior has both IOTA and COSIOTA.
  explicit AmplitudeMap(const Prior& prior, const Amplitudes& fixed = {});

  Amplitudes operator()(const double* point) const;

  /// The names of the parameters that are held fixed.
  std::vector<std::string> fixed_names() const;

 private:
  std::optional<std::size_t> h0_;
  std::optional<std::size_t> phi0_;
  std::optional<std::size_t> psi_;
  std::optional<std::size_t> cos_iota_;
  std::optional<std::size_t> iota_;
  Amplitudes fixed_;
};

/// The value of one of the parameters of parameter_rules().
double parameter_value(const Amplitudes& amplitudes, const std::string& name);

}  // namespace ptnest::known_pulsar
