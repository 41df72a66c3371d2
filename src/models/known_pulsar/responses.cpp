#include "models/known_pulsar/responses.hpp"

#include <algorithm>

#include "astro/constants.hpp"

namespace ptnest::known_pulsar {

Responses::Responses(const Detector& detector, const SkyPosition& position, std::size_t modes,
                     double sample_seconds)
    : detector_(&detector) {
  const WaveFrame frame(position.right_ascension, position.declination);
  const Vector3 source = position.direction();
  const std::array travel = {-source.x, -source.y, -source.z};

  // A detector's tensor has no trace, so -z ⊗ z acts on it as x ⊗ x + y ⊗ y does.
  const std::array<SymmetricTensor, all_modes> polarisations = {
      frame.plus(), frame.cross(), symmetric_product(frame.west, travel),
      symmetric_product(frame.north, travel), difference_of_squares(travel, {}, -1.0)};

  // The minutes are counted as LALPulsar counts them.
  constexpr double minute = 60.0;
  const int minutes = static_cast<int>(std::min(sample_seconds, astro::day_seconds) / minute) + 1;
  for (std::size_t mode = 0; mode < modes; ++mode) {
    const DailyResponse response(detector, polarisations.at(mode));
    responses_.push_back(sample_seconds > minute + 1e-3 ? response.averaged(minutes, minute)
                                                        : response);
  }
}

}  // namespace ptnest::known_pulsar
