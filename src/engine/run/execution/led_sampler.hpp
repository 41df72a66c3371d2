#pragma once

#include <memory>

#include "ptnest/model.hpp"
#include "ptnest/ranks.hpp"
#include "ptnest/sampler.hpp"

namespace ptnest {

/// Whether a group is so large that its coordinator can be spared to lead, and not so large that
/// it would be swamped.
bool is_size_to_lead(const Ranks& ranks);

/// Steps a sampler on the coordinator alone, and deals its calls out to all ranks. Each rank gives
/// a `lone` one that was made for no other ranks. Only the coordinator can save it in mid-run.
std::unique_ptr<Sampler> lead(std::unique_ptr<Sampler> lone, Model& model, const Ranks& ranks);

}  // namespace ptnest
