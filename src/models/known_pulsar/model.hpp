#pragma once

#include <optional>
#include <span>
#include <vector>

#include "models/known_pulsar/likelihood.hpp"
#include "models/known_pulsar/parameters.hpp"
#include "models/known_pulsar/stream_sums.hpp"
#include "ptnest/model.hpp"

namespace ptnest::known_pulsar {

/// A signal that follows the phase of the heterodyne, seen coherently in one or more detectors.
class KnownPulsarModel final : public Model {
 public:
  /// `fixed` gives the parameters that the prior leaves out. `injected` is the true signal, if the
  /// data are simulated; it is only reported.
  KnownPulsarModel(Prior prior, const Amplitudes& fixed, std::vector<StreamSums> streams,
                   const std::optional<Amplitudes>& injected = std::nullopt);

  void log_likelihood(std::span<const double> points, std::span<double> log_ratios) override;
  double log_noise_evidence() const override;

  /// Adds the SNRs of the best sample, asks for the limit on H0 and places the injection within
  /// the posterior.
  void annotate(Result& result) override;

 private:
  void report_injection(Result& result) const;

  AmplitudeMap amplitudes_;
  std::vector<StreamSums> streams_;
  std::optional<Amplitudes> injected_;
  AmplitudeBlock block_;
};

}  // namespace ptnest::known_pulsar
