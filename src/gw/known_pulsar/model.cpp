#include "gw/known_pulsar/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <utility>

#include "engine/base/warning.hpp"
#include "gw/known_pulsar/compression.hpp"

namespace ptnest::gw::known_pulsar {
namespace {

std::vector<double> harmonics_of(std::span<const StreamPointer> streams) {
  std::vector<double> harmonics(streams.size());
  std::ranges::transform(streams, harmonics.begin(), &Stream::harmonic);
  return harmonics;
}

/// Of each stream, of each detector and of all together.
void report_snrs(const std::string& name, std::span<const StreamPointer> streams,
                 const Amplitudes& amplitudes, Record& quantities) {
  std::vector<double> of_streams;
  std::map<std::string, double> squares = {{name, 0.0}};
  for (const StreamPointer& stream : streams) {
    const double square = stream->squared_snr(amplitudes);
    of_streams.push_back(std::sqrt(square));
    squares[fmt::format("{}_{}", name, stream->responses.detector().name)] += square;
    squares[name] += square;
  }
  for (const auto& [key, square] : squares) {
    quantities.set(key, std::sqrt(square));
  }
  quantities.set("streams/" + name, of_streams);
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

/// Where a flat prior ends or a Fermi-Dirac one falls, if much of the posterior lies near there.
std::optional<double> prior_edge_reached(const Prior& prior, std::size_t index,
                                         const Samples& samples) {
  const Parameter& strength = prior.parameters()[index];
  if (strength.uniform) {
    const double last_twentieth = strength.upper - 0.05 * (strength.upper - strength.lower);
    return posterior_mass_below(samples, index, last_twentieth) < 0.995
               ? std::optional(strength.upper)
               : std::nullopt;
  }

  for (const PriorTermPointer& term : prior.terms()) {
    if (term->parameters().size() == 1 && term->parameters().front().name == strength.name &&
        term->describe().starts_with("Fermi-Dirac")) {
      const double probability = 0.95;
      double fall = 0.0;
      term->transform(&probability, &fall);
      return posterior_mass_below(samples, index, 0.7 * fall) < probability ? std::optional(fall)
                                                                            : std::nullopt;
    }
  }
  return std::nullopt;
}

/// A limit that lies near the end of its prior says more about the prior than about the data.
void ask_for_limit(const Prior& prior, std::size_t index, Result& result) {
  const std::string& name = prior.parameters()[index].name;
  result.upper_limits.push_back(name);
  if (const std::optional<double> edge = prior_edge_reached(prior, index, result.samples)) {
    warn(result, "limit-at-prior-edge",
         fmt::format("the posterior of {} reaches the end of its prior, {:g}, so the upper limit "
                     "depends on it",
                     name, *edge));
  }
}

/// Without data every sample is a draw from the prior. The sampler has gone on to look for a peak,
/// and warns that it found none.
void keep_first_draws(Result& result) {
  if (!result.diagnostics.has("live_points")) {
    return;
  }
  Samples& samples = result.samples;
  const std::size_t count = std::min(samples.size(), result.diagnostics.count("live_points"));
  samples.values.resize(count * samples.width);
  samples.log_likelihood.resize(count);
  samples.log_weight.assign(count, -std::log(count));
  result.effective_samples = count;
  result.history = {};
  std::erase_if(result.warnings, [](const std::string& warning) {
    return warning_codes(warning).front() == "constant-likelihood";
  });
}

}  // namespace

KnownPulsarModel::KnownPulsarModel(Prior prior, const Amplitudes& fixed,
                                   std::vector<StreamPointer> streams,
                                   std::shared_ptr<PhaseSearch> phase)
    : Model(std::move(prior)),
      amplitudes_(Model::prior(), fixed),
      streams_(std::move(streams)),
      phase_(std::move(phase)),
      signals_(Model::prior(), fixed, harmonics_of(streams_)) {
  for (const StreamPointer& stream : streams_) {
    if (stream->window.shape != fixed.window.shape) {
      window_sums_.push_back(std::make_shared<const WindowSums>(stream, fixed.window.shape));
    }
  }
}

void KnownPulsarModel::log_likelihood(std::span<const double> points,
                                      std::span<double> log_ratios) {
  const std::size_t width = prior().size();
  for (std::size_t first = 0; first < log_ratios.size(); first += tile_size) {
    const std::size_t count = std::min(tile_size, log_ratios.size() - first);
    evaluate_tile(points.subspan(first * width, count * width), log_ratios.subspan(first, count));
  }
}

void KnownPulsarModel::evaluate_tile(std::span<const double> points, std::span<double> log_ratios) {
  const LaneMask allowed = phase_ ? phase_->load(points) : ~LaneMask();
  signals_.load(points);
  for (std::size_t lane = 0; lane < log_ratios.size(); ++lane) {
    log_ratios[lane] = allowed[lane] ? 0.0 : -infinity;
  }

  const auto add = [&](const Lanes& ratios) {
    for (std::size_t lane = 0; lane < log_ratios.size(); ++lane) {
      log_ratios[lane] += allowed[lane] ? ratios[lane] : 0.0;
    }
  };

  if (!window_sums_.empty()) {
    const WindowTile windows = windows_of(points);
    const LaneMask wanted = allowed & (~LaneMask() >> (tile_size - log_ratios.size()));
    for (const auto& sums : window_sums_) {
      const SignalTile& signal = signals_.at(sums->stream().harmonic);
      add(transient_log_ratios(*sums, signal, windows, phase_.get(), wanted));
    }
    return;
  }
  for (const StreamPointer& stream : streams_) {
    const SignalTile& signal = signals_.at(stream->harmonic);
    add(phase_ ? phased_log_ratios(*stream, signal, *phase_, allowed)
               : log_likelihood_ratios(*stream, signal));
  }
}

WindowTile KnownPulsarModel::windows_of(std::span<const double> points) {
  WindowTile windows;
  for (std::size_t lane = 0; lane * prior().size() < points.size(); ++lane) {
    windows[lane] = amplitudes_(&points[lane * prior().size()]).window;
  }
  return windows;
}

double KnownPulsarModel::log_noise_evidence() const {
  double sum = 0.0;
  for (const StreamPointer& stream : streams_) {
    sum += stream->log_noise_evidence;
  }
  return sum;
}

std::optional<FrequencyComb> KnownPulsarModel::frequency_comb() const {
  const std::optional<std::size_t> index = prior().find("F0");
  double cycles_per_hertz = 0.0;
  for (const StreamPointer& stream : streams_) {
    const auto [first, last] = std::minmax_element(stream->times.begin(), stream->times.end());
    cycles_per_hertz = std::max(cycles_per_hertz, stream->harmonic * (*last - *first));
  }
  if (!index || !prior().parameters()[*index].uniform || cycles_per_hertz == 0.0) {
    return std::nullopt;
  }
  return FrequencyComb{*index, 1.0 / cycles_per_hertz};
}

ParameterGrid KnownPulsarModel::grid() const {
  std::vector<std::size_t> amplitudes;
  for (std::size_t index = 0; index < prior().size(); ++index) {
    if (find_amplitude_key(prior().parameters()[index].name) != nullptr) {
      amplitudes.push_back(index);
    }
  }
  return {prior(), amplitudes};
}

void KnownPulsarModel::annotate(Result& result) {
  if (streams_.empty()) {
    keep_first_draws(result);
  }
  result.quantities = quantities_;
  report_streams(result.quantities);
  report_snrs("snr", streams_, amplitudes_(result.samples.row(result.samples.best()).data()),
              result.quantities);

  result.upper_limits.clear();
  for (std::size_t index = 0; index < prior().size() && !streams_.empty(); ++index) {
    const Parameter& parameter = prior().parameters()[index];
    const AmplitudeKey* const key = find_amplitude_key(parameter.name);
    if (key != nullptr && key->kind == AmplitudeKey::Kind::strength && !parameter.fixed() &&
        parameter.lower >= 0.0) {
      ask_for_limit(prior(), index, result);
    }
  }
  if (injection_) {
    report_injection(*injection_, result);
  }
}

void KnownPulsarModel::report_streams(Record& quantities) const {
  std::vector<std::string> detectors;
  std::vector<double> noise_evidences;
  for (const StreamPointer& stream : streams_) {
    detectors.emplace_back(stream->responses.detector().name);
    noise_evidences.push_back(stream->log_noise_evidence);
  }
  quantities.set("streams/detector", detectors);
  quantities.set("streams/harmonic", harmonics_of(streams_));
  quantities.set("streams/log_noise_evidence", noise_evidences);
}

void KnownPulsarModel::report_injection(const Injection& injection, Result& result) const {
  report_snrs("injected_snr", streams_, injection.amplitudes, result.quantities);
  result.quantities.set("injected_snr_scale", injection.scale);

  for (const std::size_t index : prior().axis_parameters()) {
    const std::string& name = prior().parameters()[index].name;
    if (const std::optional<double> value = injection.value_of(name)) {
      result.quantities.set("injected_" + name, *value);
      result.quantities.set("quantile_" + name,
                            posterior_mass_below(result.samples, index, *value));
    }
  }
}

}  // namespace ptnest::gw::known_pulsar
