#include "gw/data/count_lesser.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "gw/data/count_lesser.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ptnest::gw::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

void count_lesser_keys(std::span<const std::int32_t> keys, std::vector<std::int32_t>& counts) {
  const hn::ScalableTag<std::int32_t> d;
  const std::size_t lanes = hn::Lanes(d);
  counts.assign(keys.begin(), keys.end());
  counts.resize(keys.size() + 2 * lanes);

  // A difference is negative where a key is less, and its sign bit then counts one.
  for (std::size_t first = 0; first < keys.size(); first += 2 * lanes) {
    const auto one = hn::LoadU(d, &counts[first]);
    const auto other = hn::LoadU(d, &counts[first + lanes]);
    auto below_one = hn::Zero(d);
    auto below_other = below_one;
    for (const std::int32_t key : keys) {
      const auto all = hn::Set(d, key);
      below_one = hn::Sub(below_one, hn::ShiftRight<31>(hn::Sub(all, one)));
      below_other = hn::Sub(below_other, hn::ShiftRight<31>(hn::Sub(all, other)));
    }
    hn::StoreU(below_one, d, &counts[first]);
    hn::StoreU(below_other, d, &counts[first + lanes]);
  }
}

}  // namespace
}  // namespace ptnest::gw::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ptnest::gw {

HWY_EXPORT(count_lesser_keys);

void count_lesser(std::span<const std::int32_t> keys, std::vector<std::int32_t>& counts) {
  HWY_DYNAMIC_DISPATCH(count_lesser_keys)(keys, counts);
}

}  // namespace ptnest::gw
#endif
