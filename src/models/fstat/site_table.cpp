#include "models/fstat/site_table.hpp"

#include <cmath>

#include "astro/constants.hpp"

namespace ptnest::cw {
namespace {

void push(SiteTable::Vectors& vectors, const Vector3& vector) {
  vectors[0].push_back(vector.x);
  vectors[1].push_back(vector.y);
  vectors[2].push_back(vector.z);
}

}  // namespace

void SiteTable::append(const SiteState& site, double site_seconds) {
  constexpr double sun_radius_seconds = 6.957e8 / astro::light_speed;
  const double distance = length(site.to_sun);
  const double grazing = 0.5 * sun_radius_seconds * sun_radius_seconds / distance;

  seconds.push_back(site_seconds + site.einstein_seconds +
                    2.0 * astro::solar_mass_seconds * std::log(grazing / astro::au_seconds));
  push(position, site.position);
  push(velocity, site.velocity);
  push(from_sun, (-1.0 / grazing) * site.to_sun);
  sun_distance.push_back(distance / grazing);
}

}  // namespace ptnest::cw
