#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "engine/priors/parameter_grid.hpp"
#include "gw/known_pulsar/injection.hpp"
#include "gw/known_pulsar/phase_search.hpp"
#include "gw/known_pulsar/signal_tiles.hpp"
#include "gw/known_pulsar/transient_likelihood.hpp"
#include "ptnest/model.hpp"

namespace ptnest::gw::known_pulsar {

/// A pulsar's signal, seen coherently in one or more streams.
class KnownPulsarModel final : public Model, public SampledOnGrid {
 public:
  /// `fixed` gives the model, and the parameters that the prior leaves out. Without `phase`, the
  /// signal follows the heterodyne; with it, the streams need their direct sums. The streams are
  /// summed under the fixed window, or under none if the prior varies that.
  KnownPulsarModel(Prior prior, const Amplitudes& fixed, std::vector<StreamPointer> streams,
                   std::shared_ptr<PhaseSearch> phase = nullptr);

  /// Gives the true signal of simulated data, which is only reported.
  void set_injection(const Injection& injection) { injection_ = injection; }

  /// Gives further quantities for the result.
  void set_quantities(const Record& quantities) { quantities_ = quantities; }

  void log_likelihood(std::span<const double> points, std::span<double> log_ratios) override;
  double log_noise_evidence() const override;

  /// The side peaks in F0, if that has a flat prior.
  std::optional<FrequencyComb> frequency_comb() const override;

  /// Adds the SNRs of the best sample, asks for the limits on the strengths and places the
  /// injection within the posterior.
  void annotate(Result& result) override;

  /// Of the amplitude parameters. The phase needs every digit of its own.
  ParameterGrid grid() const override;

 private:
  void evaluate_tile(std::span<const double> points, std::span<double> log_ratios);
  WindowTile windows_of(std::span<const double> points);
  void report_streams(Record& quantities) const;
  void report_injection(const Injection& injection, Result& result) const;

  AmplitudeMap amplitudes_;
  std::vector<StreamPointer> streams_;
  std::vector<std::shared_ptr<const WindowSums>> window_sums_;  // Of each, if the window varies.
  std::shared_ptr<PhaseSearch> phase_;
  std::optional<Injection> injection_;
  Record quantities_;
  SignalTiles signals_;
};

}  // namespace ptnest::gw::known_pulsar
