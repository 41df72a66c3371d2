#include "ptnest/random.hpp"

#include <Random123/philox.h>

#include <boost/random/normal_distribution.hpp>

namespace ptnest {

void Random::refill() {
  const philox4x64_ctr_t counter = {{blocks_drawn_++, key_.slot, key_.round, 0}};
  const philox4x64_key_t key = {{key_.seed, key_.run}};
  const philox4x64_ctr_t bits = philox4x64(counter, key);

  block_ = {bits.v[0], bits.v[1], bits.v[2], bits.v[3]};
  used_ = 0;
}

// Boost's ziggurat keeps no state between draws and, unlike std::normal_distribution, is the same
// algorithm with every standard library.
double Random::normal() {
  return boost::random::normal_distribution<double>()(*this);
}

void Random::fill_normal(std::span<double> values) {
  for (double& value : values) {
    value = normal();
  }
}

}  // namespace ptnest
