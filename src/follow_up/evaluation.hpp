#pragma once

#include <vector>

#include "follow_up/candidate.hpp"
#include "models/fstat/atoms.hpp"

namespace ptnest::follow_up {

/// ln L at each of `points`, with this many segments. A point that the region of one of the
/// `candidates` covers gets just what that candidate's first stage would; there may be none.
std::vector<double> evaluate_points(const CandidateTable& points, const CandidateTable* candidates,
                                    std::size_t segments, cw::DataSource& data);

}  // namespace ptnest::follow_up
