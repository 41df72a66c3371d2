#include "astro/spin_phase.hpp"

#include <cmath>
#include <string>

#include "astro/constants.hpp"
#include "astro/sky_position.hpp"
#include "astro/time_scales.hpp"
#include "core/text.hpp"

namespace ptnest {
namespace {

void refuse_other_phase_terms(const ParFile& par) {
  for (const ParLine& line : par.lines()) {
    for (const char* prefix : {"WAVE", "IFUNC", "WXSIN", "WXCOS", "PWEP", "GLF0D2", "GLF0D3"}) {
      if (line.key.starts_with(prefix) && line.key != "WAVEEPOCH") {
        par.fail(line, line.written_key + " changes the phase, and is not supported here");
      }
    }
  }
  if (par.number_or("CGW", 1.0) != 1.0) {
    par.fail(par.require("CGW"), "waves that are slower than light are not supported");
  }
}

bool is_in_tcb(const ParFile& par) {
  const std::string units = to_upper(par.text("UNITS").value_or("TCB"));
  if (units != "TCB" && units != "SI" && units != "TDB") {
    par.fail(par.require("UNITS"), "UNITS must be TDB or TCB");
  }
  return units != "TDB";
}

std::vector<DoubleDouble> read_spin(const ParFile& par) {
  std::vector<DoubleDouble> spin{par.precise("F0")};
  for (const ParLine& line : par.lines()) {
    const bool is_spin = line.key.starts_with("F") && line.key.size() <= 3;
    if (const auto order = is_spin ? parse_count(line.key.substr(1)) : std::nullopt) {
      spin.resize(std::max<std::size_t>(spin.size(), *order + 1));
      spin[*order] = par.precise(line.key);
    }
  }
  return spin;
}

/// The unit vectors towards greater longitude and greater latitude.
std::array<Vector3, 2> sky_axes(const Vector3& direction) {
  const SkyPosition angles = sky_position(direction);
  return {unit_vector(angles.right_ascension + 0.5 * astro::pi, 0.0),
          unit_vector(angles.right_ascension, angles.declination + 0.5 * astro::pi)};
}

}  // namespace

SpinPhase::SpinPhase(const ParFile& par)
    : in_tcb_(is_in_tcb(par)),
      epoch_mjd_(par.precise("PEPOCH")),
      position_epoch_mjd_(par.has("POSEPOCH") ? par.precise("POSEPOCH") : epoch_mjd_),
      spin_(read_spin(par)),
      orbit_(read_orbit(par)) {
  refuse_other_phase_terms(par);
  read_astrometry(par);
  read_glitches(par);

  if (orbit_) {
    orbit_->orbit.proper_motion_east = dot(proper_motion_, east_);
    orbit_->orbit.proper_motion_north = dot(proper_motion_, north_);
    orbit_->orbit.inverse_distance = inverse_distance_;
  }
}

void SpinPhase::read_astrometry(const ParFile& par) {
  constexpr double rate_unit = astro::milliarcsecond / astro::year_seconds;
  direction_ = sky_position(par).direction();
  const std::array<Vector3, 2> axes = sky_axes(direction_);
  east_ = axes[0];
  north_ = axes[1];

  const double obliquity = ecliptic_obliquity(par);
  const std::array<Vector3, 2> tilted = sky_axes(ecliptic_to_equatorial(direction_, -obliquity));
  const Vector3 along_ecliptic =
      par.number_or("PMELONG", 0.0) * tilted[0] + par.number_or("PMELAT", 0.0) * tilted[1];
  proper_motion_ =
      rate_unit * (par.number_or("PMRA", 0.0) * east_ + par.number_or("PMDEC", 0.0) * north_ +
                   ecliptic_to_equatorial(along_ecliptic, obliquity));
  inverse_distance_ = par.number_or("PX", 0.0) * astro::milliarcsecond / astro::au_seconds;
}

void SpinPhase::read_glitches(const ParFile& par) {
  for (const ParLine& line : par.lines()) {
    if (!line.key.starts_with("GLEP_")) {
      continue;
    }
    const auto term = [&](const std::string& name) {
      return par.number_or(name + line.key.substr(4), 0.0);
    };
    glitches_.push_back({seconds_between(epoch_mjd_, par.precise(line.key)).value(),
                         term("GLPH"),
                         {term("GLF0"), term("GLF1"), term("GLF2")},
                         term("GLF0D"),
                         term("GLTD") * astro::day_seconds});
  }
}

double SpinPhase::glitch_turns(double seconds) const {
  double turns = 0.0;
  for (const Glitch& glitch : glitches_) {
    const double t = seconds - glitch.seconds;
    if (t < 0.0) {
      continue;
    }
    turns +=
        glitch.turns + t * (glitch.spin[0] + t * (glitch.spin[1] / 2 + t * glitch.spin[2] / 6));
    if (glitch.decay_seconds > 0.0) {
      turns -=
          glitch.decaying_frequency * glitch.decay_seconds * std::expm1(-t / glitch.decay_seconds);
    }
  }
  return turns;
}

DoubleDouble SpinPhase::turns(const SiteState& site, double gps_seconds) const {
  const DoubleDouble tt_mjd = gps_to_tt(gps_seconds);
  const Vector3 moved =
      direction_ + seconds_between(position_epoch_mjd_, tt_mjd).value() * proper_motion_;
  const Vector3 direction = (1.0 / length(moved)) * moved;

  const SkyOffset offset{dot(site.position, east_), dot(site.position, north_)};
  const double curvature =
      0.5 * inverse_distance_ * (offset.east * offset.east + offset.north * offset.north);
  const DoubleDouble tdb_mjd =
      add_seconds(tt_mjd, barycentric_correction(site, direction) - curvature);
  const DoubleDouble mjd = in_tcb_ ? tdb_to_tcb(tdb_mjd) : tdb_mjd;

  DoubleDouble seconds = seconds_between(epoch_mjd_, mjd);
  if (orbit_) {
    seconds = seconds -
              OrbitDelay(orbit_->orbit)(seconds_between(orbit_->epoch_mjd, mjd).value(), offset);
  }

  DoubleDouble turns;
  for (std::size_t order = spin_.size(); order > 0; --order) {
    turns = (turns + spin_[order - 1]) * seconds / static_cast<double>(order);
  }
  return turns + glitch_turns(seconds.value());
}

}  // namespace ptnest
