#pragma once

#include <optional>
#include <string>

#include "follow_up/region.hpp"
#include "models/fstat/atoms.hpp"

namespace ptnest::follow_up {

/// The data for a region, with the injection added if it is to be. An injection that has a depth
/// gets its h0 here, from the noise in the same data. It may lie outside the region.
cw::Atoms load_atoms(cw::DataSource& data, const Region& region, const Convention& convention,
                     std::optional<Injection>& injection);

/// How far the data must reach from a region's seed, for the region and the injection together.
cw::Spread spread_with_injection(const Region& region, const Convention& convention,
                                 const std::optional<Injection>& injection);

/// A test signal of isotropic orientation, drawn from the prior of a region like `pattern`'s. That
/// region is moved off the pattern's own outlier: by a few widths in frequency and, if its sky is
/// free and `whole_sky` is set, to any point of the sky.
Candidate draw_injection(std::string id, const Candidate& pattern, const Convention& convention,
                         double depth, bool whole_sky, Random& random);

}  // namespace ptnest::follow_up
