#pragma once

#include <cstddef>

namespace ptnest {

/// What a run will ask of its ranks, as far as its options tell.
struct Demand {
  std::size_t slots = 0;  ///< The calls that a usual round has waiting at once.
  double bytes = 0.0;     ///< Of each rank's copy of the state. A hard problem needs more.

  /// About what every rank repeats for each call that any of them makes.
  double serial_seconds = 0.0;

  /// Whether its calls come in wide batches, with so little work between that one rank can do it.
  bool suits_a_leader = false;
};

/// The least multiple of `slots` that holds `count`, or `count` itself if `slots` is 0.
inline std::size_t in_whole_rounds(std::size_t count, std::size_t slots) {
  return slots == 0 ? count : (count + slots - 1) / slots * slots;
}

}  // namespace ptnest
