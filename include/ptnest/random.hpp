#pragma once

#include <array>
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

/// A counter-based (Philox) random stream. Making one costs nothing, so none is ever saved: code
/// that needs numbers names its stream by where in the algorithm it stands.
class Random {
 public:
  using result_type = std::uint64_t;

  explicit Random(const StreamKey& key) : key_(key) {}
  explicit Random(std::uint64_t seed) : key_{.seed = seed} {}

  /// 64 random bits. With min() and max(), this makes a standard UniformRandomBitGenerator.
  result_type operator()() {
    if (used_ == block_.size()) {
      refill();
    }
    return block_[used_++];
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
  void refill();

  StreamKey key_;
  std::uint64_t blocks_drawn_ = 0;
  std::array<std::uint64_t, 4> block_{};
  std::size_t used_ = block_.size();
};

}  // namespace ptnest
