#include "models/known_pulsar/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

namespace ptnest::known_pulsar {
namespace {

void report_snrs(const std::string& name, std::span<const StreamSums> streams,
                 const Amplitudes& amplitudes, Record& quantities) {
  const Coefficients signal = signal_coefficients(amplitudes);
  double coherent = 0.0;
  for (const StreamSums& stream : streams) {
    const double squared = std::max(stream.squared_snr(signal), 0.0);
    quantities.set(name + "_" + stream.name, std::sqrt(squared));
    coherent += squared;
  }
  quantities.set(name, std::sqrt(coherent));
}

double posterior_mass_below(const Samples& samples, std::size_t parameter, double value) {
  double mass = 0.0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (samples.row(i)[parameter] < value) {
      mass += std::exp(samples.log_weight[i]);
    }
  }
  return std::min(mass, 1.0);
}

/// A limit that lies near the end of a flat prior says more about the prior than about the data.
void warn_if_prior_limits_h0(const Parameter& h0, std::size_t index, Result& result) {
  const double last_twentieth = h0.upper - 0.05 * (h0.upper - h0.lower);
  if (h0.uniform && posterior_mass_below(result.samples, index, last_twentieth) < 0.995) {
    result.warnings.push_back(fmt::format(
        "the posterior of H0 reaches the end of its prior, {:g}, so the upper limit depends on it",
        h0.upper));
  }
}

}  // namespace

KnownPulsarModel::KnownPulsarModel(Prior prior, const Amplitudes& fixed,
                                   std::vector<StreamSums> streams,
                                   const std::optional<Amplitudes>& injected)
    : Model(std::move(prior)),
      amplitudes_(Model::prior(), fixed),
      streams_(std::move(streams)),
      injected_(injected) {}

void KnownPulsarModel::log_likelihood(std::span<const double> points,
                                      std::span<double> log_ratios) {
  for (std::size_t first = 0; first < log_ratios.size(); first += AmplitudeBlock::capacity) {
    block_.size = std::min(AmplitudeBlock::capacity, log_ratios.size() - first);
    for (std::size_t i = 0; i < block_.size; ++i) {
      const Amplitudes point = amplitudes_(points.data() + (first + i) * prior().size());
      block_.h0[i] = point.h0;
      block_.phi0[i] = point.phi0;
      block_.psi[i] = point.psi;
      block_.cos_iota[i] = point.cos_iota;
    }
    log_likelihood_ratios(streams_, block_, &log_ratios[first]);
  }
}

double KnownPulsarModel::log_noise_evidence() const {
  double sum = 0.0;
  for (const StreamSums& stream : streams_) {
    sum += stream.log_noise_evidence;
  }
  return sum;
}

void KnownPulsarModel::annotate(Result& result) {
  const Amplitudes best = amplitudes_(result.samples.row(result.samples.best()).data());
  report_snrs("snr", streams_, best, result.quantities);

  const std::optional<std::size_t> h0 = prior().find("H0");
  if (h0 && !prior().parameters()[*h0].fixed()) {
    result.upper_limits = {"H0"};
    warn_if_prior_limits_h0(prior().parameters()[*h0], *h0, result);
  }
  if (injected_) {
    report_injection(result);
  }
}

void KnownPulsarModel::report_injection(Result& result) const {
  report_snrs("injected_snr", streams_, *injected_, result.quantities);

  for (const std::size_t index : prior().axis_parameters()) {
    const std::string& name = prior().parameters()[index].name;
    const double value = parameter_value(*injected_, name);
    result.quantities.set("injected_" + name, value);
    result.quantities.set("quantile_" + name, posterior_mass_below(result.samples, index, value));
  }
}

}  // namespace ptnest::known_pulsar
