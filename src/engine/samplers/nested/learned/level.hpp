#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "ptnest/prior.hpp"
#include "ptnest/record.hpp"

namespace ptnest::nested {

/// A contour with a soft edge: the prior times min(L, contour)^β. Above the contour it is the
/// prior, as live points are, so no peak gains weight faster than points can follow it. Below, it
/// falls off smoothly, which a density can fit, and which takes far fewer steps in many dimensions.
struct Level {
  double beta = 0.0;
  double contour = -infinity;

  static Level posterior() { return {1.0, infinity}; }
  bool is_prior() const { return beta == 0.0; }
  bool is_beyond_posterior() const { return beta > 1.0; }
  bool is_posterior() const { return beta == 1.0 && contour == infinity; }

  /// ln of its density over the prior's, unnormalised, where the likelihood is not zero.
  double log_height(double log_likelihood) const {
    return is_prior() ? 0.0 : beta * std::min(log_likelihood, contour);
  }

  Record save() const;
  static Level restore(const Record& state);
};

/// The furthest level after `present` that keeps `share` of the effective points. `weights`
/// are the points' at the present level, and sum to one. No step passes over the posterior, but the
/// levels go on from there, with β above 1.
Level next_level(const Level& present, std::span<const double> log_likelihoods,
                 std::span<const double> weights, double share);

/// Weights that sum to one, with the largest cut down so that none is over `most_share`, or all
/// equal if there are too few for that.
std::vector<double> capped_weights(std::vector<double> log_weights, double most_share);

/// Kish's effective number of points, for weights that sum to one.
double effective_count(std::span<const double> weights);

}  // namespace ptnest::nested
