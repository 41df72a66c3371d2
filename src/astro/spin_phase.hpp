#pragma once

#include <optional>
#include <vector>

#include "astro/barycentre.hpp"
#include "astro/par_file.hpp"
#include "astro/par_orbit.hpp"

namespace ptnest {

/// The rotation of a pulsar as a gravitational-wave detector sees it: the phase at which data are
/// heterodyned. It has the spin and its derivatives, proper motion, parallax, an orbit and
/// glitches. Keys that concern only radio waves, such as DM, are passed over.
class SpinPhase {
 public:
  /// A file without UNITS is in TCB. Fails for a model of timing noise, such as WAVE.
  explicit SpinPhase(const ParFile& par);

  /// The turns since PEPOCH, for a wave that reaches `site` at this time.
  DoubleDouble turns(const SiteState& site, double gps_seconds) const;

 private:
  struct Glitch {
    double seconds;  ///< After PEPOCH.
    double turns;
    std::array<double, 3> spin;
    double decaying_frequency;
    double decay_seconds;
  };

  void read_astrometry(const ParFile& par);
  void read_glitches(const ParFile& par);
  double glitch_turns(double seconds) const;

  bool in_tcb_;
  DoubleDouble epoch_mjd_;
  DoubleDouble position_epoch_mjd_;
  std::vector<DoubleDouble> spin_;
  Vector3 direction_;
  Vector3 east_;
  Vector3 north_;
  Vector3 proper_motion_;          // Radians per second.
  double inverse_distance_ = 0.0;  // Per light-second.
  std::optional<ParOrbit> orbit_;
  std::vector<Glitch> glitches_;
};

}  // namespace ptnest
