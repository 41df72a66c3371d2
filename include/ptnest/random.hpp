#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

namespace ptnest {

/// Names one random stream. It has no rank in it, so a draw is the same wherever it is made.
struct StreamKey {
  std::uint64_t seed = 0;
  std::uint64_t run = 0;
  std::uint64_t round = 0;
  std::uint64_t slot = 0;
};

/// A random stream. Making one is cheap, so none is ever saved: code that needs numbers names its
/// stream by where in the algorithm it stands. The counter-based Philox turns the key into a state,
/// from which xoshiro256++ (Blackman and Vigna 2021) draws at a fraction of Philox's cost.
class Random {
 public:
  using result_type = std::uint64_t;

  explicit Random(const StreamKey& key);
  explicit Random(std::uint64_t seed) : Random(StreamKey{.seed = seed}) {}

  /// 64 random bits. With min() and max(), this makes a standard UniformRandomBitGenerator.
  result_type operator()() {
    auto& [a, b, c, d] = state_;
    const std::uint64_t bits = std::rotl(a + d, 23) + a;
    const std::uint64_t shifted = b << 17;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = std::rotl(d, 45);
    return bits;
  }
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return ~result_type{0}; }

  /// Uniform on the open interval (0, 1).
  double uniform() {
    return (static_cast<double>(static_cast<std::int64_t>((*this)() >> 12)) + 0.5) * 0x1p-52;
  }
  double uniform(double lower, double upper) { return lower + (upper - lower) * uniform(); }

  /// Uniform on 0, 1, ..., count - 1.
  std::size_t index(std::size_t count) {
    return static_cast<std::size_t>((static_cast<__uint128_t>((*this)()) * count) >> 64);
  }

  /// Standard normal.
  double normal();
  void fill_normal(std::span<double> values);

 private:
  std::array<std::uint64_t, 4> state_;
};

}  // namespace ptnest
