#include "sft/noise.hpp"

#include <algorithm>
#include <limits>

namespace ptnest {

RunningNoise::RunningNoise(std::size_t window)
    : window_(window), sorted_(window), others_(window + 1) {
  for (std::size_t rank = window / 2 + 1; rank <= window; ++rank) {
    median_bias_ += 1.0 / static_cast<double>(rank);
  }
  others_.front() = -std::numeric_limits<float>::infinity();
  others_.back() = std::numeric_limits<float>::infinity();
}

std::span<const double> RunningNoise::power(std::span<const std::complex<float>> bins) {
  // The square of a strain is too small for a float, so the powers are scaled by their sum.
  power_.resize(bins.size());
  double total = std::numeric_limits<double>::min();
  for (std::size_t i = 0; i < bins.size(); ++i) {
    const std::complex<double> bin = bins[i];
    power_[i] = bin.real() * bin.real() + bin.imag() * bin.imag();
    total += power_[i];
  }
  scaled_.resize(bins.size());
  std::transform(power_.begin(), power_.end(), scaled_.begin(),
                 [scale = 1.0 / total](double power) { return static_cast<float>(scale * power); });

  // Filling a window of zeros is faster than sorting, because it has no branches.
  const std::size_t half = window_ / 2;
  std::fill(sorted_.begin(), sorted_.end(), 0.0F);
  for (std::size_t last = 0; last < bins.size(); ++last) {
    replace(last < window_ ? 0.0F : scaled_[last - window_], scaled_[last]);
    if (last >= half) {
      power_[last - half] = sorted_[half] * (total / median_bias_);
    }
  }

  const std::span<double> power(power_);
  std::ranges::fill(power.first(half), power[half]);
  std::ranges::fill(power.last(half), power[power.size() - half - 1]);
  return power;
}

/// Keeps the window sorted with two loops that the compiler turns into SIMD.
void RunningNoise::replace(float leaving, float entering) {
  float* sorted = sorted_.data();
  float* others = others_.data();
  for (std::size_t i = 1; i < window_; ++i) {
    const float below = sorted[i - 1];
    const float above = sorted[i];
    others[i] = below < leaving ? below : above;
  }
  for (std::size_t i = 0; i < window_; ++i) {
    const float below = others[i];
    const float above = others[i + 1];
    const float capped = above < entering ? above : entering;
    sorted[i] = below > capped ? below : capped;
  }
}

}  // namespace ptnest
