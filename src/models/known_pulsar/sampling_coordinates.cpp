#include "models/known_pulsar/sampling_coordinates.hpp"

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <cmath>
#include <numeric>
#include <utility>

#include "astro/constants.hpp"
#include "core/normal.hpp"
#include "models/known_pulsar/joint_prior.hpp"
#include "models/known_pulsar/search_space.hpp"

namespace ptnest::known_pulsar {
namespace {

using Vector = std::vector<double>;
using Scratch = boost::container::small_vector<double, 32>;

double dot(const Vector& left, const Vector& right) {
  return std::inner_product(left.begin(), left.end(), right.begin(), 0.0);
}

double mean(const Vector& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / values.size();
}

/// The phase offset of any point, at times that are spread over all the data.
class PhaseProbe {
 public:
  PhaseProbe(PhaseSearch& search, std::span<const Stream> streams) : search_(search) {
    for (const Stream& stream : streams) {
      const std::vector<PhaseNode> more = some_nodes(stream.direct.nodes, 256 / streams.size() + 1);
      nodes_.insert(nodes_.end(), more.begin(), more.end());
    }
  }

  /// All 0 for a point that is not allowed.
  Vector turns(const Vector& point) const {
    const bool allowed = search_.load(point)[0];
    Vector found;
    for (const ComplexLanes& node : search_.turns(nodes_)) {
      found.push_back(allowed ? node.real[0] : 0.0);
    }
    return found;
  }

 private:
  PhaseSearch& search_;
  std::vector<PhaseNode> nodes_;
};

/// The mean phase offset over the data, to second order around the prior's centre.
class MeanTurns {
 public:
  MeanTurns(PhaseSearch& search, const PhaseProbe& probe) : centre_(search.centre()) {
    for (const auto& [index, key] : search.keys()) {
      // The phase is no smooth function of a glitch's epoch, nor of an angle across its seam.
      if (!key.rule.name.starts_with("GLEP") && !search.prior().parameters()[index].periodic) {
        add_axis(index, search);
      }
    }

    const auto at = [&](std::size_t i, double along_i, std::size_t j, double along_j) {
      Vector point = centre_;
      point[axes_[i].index] += along_i * axes_[i].step;
      point[axes_[j].index] += along_j * axes_[j].step;
      return mean(probe.turns(point));
    };
    for (std::size_t i = 0; i < axes_.size(); ++i) {
      coefficients_.push_back(0.5 * (at(i, 1, i, 0) - at(i, -1, i, 0)));
      for (std::size_t j = 0; j <= i; ++j) {
        const double bend = at(i, 1, j, 1) - at(i, 1, j, -1) - at(i, -1, j, 1) + at(i, -1, j, -1);
        coefficients_.push_back(bend / (i == j ? 8.0 : 4.0));
      }
    }
  }

  double operator()(std::span<const double> point) const {
    Scratch steps;
    double turns = 0.0;
    const double* coefficient = coefficients_.data();
    for (const Axis& axis : axes_) {
      steps.push_back((point[axis.index] - centre_[axis.index]) / axis.step);
      double slope = *coefficient++;
      for (const double other : steps) {
        slope += *coefficient++ * other;
      }
      turns += slope * steps.back();
    }
    return turns;
  }

 private:
  struct Axis {
    std::size_t index;
    double step;
  };

  void add_axis(std::size_t index, PhaseSearch& search) {
    double reach = 0.0;
    for (std::size_t i = index; i < search.probes().size(); i += centre_.size()) {
      reach = std::max(reach, std::abs(search.probes()[i] - centre_[index]));
    }
    const double step = (centre_[index] + 0.02 * reach) - centre_[index];

    bool allowed = step > 0.0;
    for (const double side : {-2.0, 2.0}) {
      Vector point = centre_;
      point[index] += side * step;
      allowed = allowed && search.allows(point.data());
    }
    if (allowed) {
      axes_.push_back({index, step});
    }
  }

  Vector centre_;
  std::vector<Axis> axes_;
  Vector coefficients_;
};

/// A phase with a flat prior over a whole period or more.
struct FreePhase {
  std::size_t index;
  double lower;
  double width;
  double period;
  double radians_per_turn;

  /// Takes the mean offset out of it, wrapping within the prior.
  void shift(double turns, std::span<double> point) const {
    const double periods = turns * radians_per_turn / period;
    const double share = (point[index] - lower - period * (periods - std::floor(periods))) / width;
    point[index] = lower + width * (share - std::floor(share));
  }
};

std::vector<FreePhase> free_phases(const Prior& prior, SignalModel model, const Vector& harmonics) {
  std::vector<FreePhase> phases;
  for (std::size_t index = 0; index < prior.size(); ++index) {
    const Parameter& parameter = prior.parameters()[index];
    const AmplitudeKey* const key = find_amplitude_key(parameter.name);
    if (key == nullptr || key->kind != AmplitudeKey::Kind::phase || !parameter.uniform) {
      continue;
    }

    const double period = rule_for(*key, model, harmonics).period;
    const double multiple = key->part == AmplitudeKey::Part::at_spin ? 1.0
                            : parameter.name == "PHI0" ? 0.5 * main_harmonic(harmonics)
                                                       : main_harmonic(harmonics);
    const double width = parameter.upper - parameter.lower;
    if (width > 0.98 * period) {
      phases.push_back({index, parameter.lower, width, period, astro::two_pi * multiple});
    }
  }
  return phases;
}

/// The point that is this many standard deviations out on one axis of the cube, if it is allowed.
std::optional<Vector> point_along(const Prior& prior, std::size_t axis, double sigmas) {
  Vector unit(prior.dimension(), 0.5);
  unit[axis] = normal_cdf(sigmas);
  Vector point(prior.size());
  return prior.transform(unit, point) ? std::optional(point) : std::nullopt;
}

/// The change of phase for one standard deviation, if the axis is that of a Gaussian prior.
std::optional<Vector> gaussian_gradient(const Prior& prior, std::size_t axis,
                                        const PhaseProbe& probe) {
  constexpr double near = 0.05;
  constexpr double far = 3.0;
  std::vector<Vector> points;
  for (const double sigmas : {-far, -near, near, far}) {
    std::optional<Vector> point = point_along(prior, axis, sigmas);
    if (!point) {
      return std::nullopt;
    }
    points.push_back(std::move(*point));
  }

  const std::size_t index = prior.axis_parameters()[axis];
  const double sigma = (points[2][index] - points[1][index]) / (2.0 * near);
  for (const double reach :
       {points[1][index] - points[0][index], points[3][index] - points[2][index]}) {
    if (!(std::abs(reach / (sigma * (far - near)) - 1.0) < 0.1)) {
      return std::nullopt;
    }
  }

  Vector gradient = probe.turns(points[2]);
  const Vector below = probe.turns(points[1]);
  for (std::size_t i = 0; i < gradient.size(); ++i) {
    gradient[i] = (gradient[i] - below[i]) / (2.0 * near);
  }
  return gradient;
}

/// Gram-Schmidt, twice over so that the result is orthonormal to rounding.
void orthonormalise(std::vector<Vector>& vectors) {
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    for (std::size_t step = 0; step < 2 * i; ++step) {
      const Vector& earlier = vectors[step % i];
      const double along = dot(vectors[i], earlier);
      for (std::size_t k = 0; k < earlier.size(); ++k) {
        vectors[i][k] -= along * earlier[k];
      }
    }
    const double length = std::sqrt(dot(vectors[i], vectors[i]));
    for (double& element : vectors[i]) {
      element /= length;
    }
  }
}

/// The eigenvectors of the gradients' Gram matrix, by orthogonal iteration.
std::vector<Vector> principal_axes(const std::vector<Vector>& gradients) {
  const std::size_t size = gradients.size();
  std::vector<Vector> gram(size, Vector(size));
  std::vector<Vector> axes = gram;
  double trace = 0.0;
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) {
      gram[i][j] = dot(gradients[i], gradients[j]);
    }
    trace += gram[i][i];
    axes[i][i] = 1.0;
  }

  // The term on the diagonal keeps the directions apart that the data do not measure at all.
  for (int iteration = 0; iteration < 40 && trace > 0.0; ++iteration) {
    for (Vector& axis : axes) {
      const Vector old = axis;
      for (std::size_t i = 0; i < size; ++i) {
        axis[i] = dot(gram[i], old) / trace + 1e-12 * old[i];
      }
    }
    orthonormalise(axes);
  }
  return axes;
}

/// A rotation of standard normal deviates leaves them standard normal, whatever they then stand
/// for.
std::function<void(std::span<double>)> gaussian_rotation(const Prior& prior,
                                                         const PhaseProbe& probe,
                                                         bool has_free_phase) {
  std::vector<std::size_t> turned;
  std::vector<Vector> gradients;
  for (std::size_t axis = 0; axis < prior.dimension(); ++axis) {
    const bool of_phase = is_phase_name(prior.parameters()[prior.axis_parameters()[axis]].name);
    if (auto gradient = of_phase ? gaussian_gradient(prior, axis, probe) : std::nullopt) {
      const double absorbed = has_free_phase ? mean(*gradient) : 0.0;
      for (double& element : *gradient) {
        element -= absorbed;
      }
      turned.push_back(axis);
      gradients.push_back(std::move(*gradient));
    }
  }
  if (turned.size() < 2) {
    return {};
  }

  return [turned, axes = principal_axes(gradients)](std::span<double> unit) {
    Scratch deviates(turned.size());
    for (std::size_t i = 0; i < turned.size(); ++i) {
      const double along = normal_quantile(unit[turned[i]]);
      for (std::size_t k = 0; k < turned.size(); ++k) {
        deviates[k] += along * axes[i][k];
      }
    }
    for (std::size_t k = 0; k < turned.size(); ++k) {
      unit[turned[k]] = std::min(normal_cdf(deviates[k]), 1.0 - 0x1p-53);
    }
  };
}

}  // namespace

Prior in_sampling_coordinates(PhaseSearch& search, std::span<const Stream> streams,
                              SignalModel model) {
  Vector harmonics;
  for (const Stream& stream : streams) {
    harmonics.push_back(stream.harmonic);
  }
  const PhaseProbe probe(search, streams);
  const std::vector<FreePhase> phases = free_phases(search.prior(), model, harmonics);

  PriorChange change;
  change.before = gaussian_rotation(search.prior(), probe, !phases.empty());
  if (!phases.empty()) {
    change.after = [phases, mean_turns = MeanTurns(search, probe)](std::span<double> point) {
      const double turns = mean_turns(point);
      for (const FreePhase& phase : phases) {
        phase.shift(turns, point);
      }
      return true;
    };
  }
  return change.before || change.after ? remapped(search.prior(), change) : search.prior();
}

}  // namespace ptnest::known_pulsar
