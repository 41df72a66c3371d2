#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace ptnest::gw {

/// Estimates the noise under each bin of an SFT by a running median, which a narrow signal or line
/// hardly moves.
class RunningNoise {
 public:
  /// `window` is the odd number of bins in each median.
  explicit RunningNoise(std::size_t window);

  /// The expected |bin|² of the noise at each of `bins`, of which there must be at least a window.
  /// Bins within half a window of an end get the nearest whole window's value. The result is valid
  /// until the next call.
  std::span<const double> power(std::span<const std::complex<float>> bins);

 private:
  void rank_squares();
  void rank_by_counting();
  void rank_by_digits();

  std::size_t window_;
  double median_bias_ = 0.0;  // The expected median of unit exponential variates.
  std::vector<double> squares_;
  std::vector<std::uint64_t> sorted_;
  std::vector<std::uint64_t> spare_;
  std::vector<std::int32_t> upper_halves_;
  std::vector<std::int32_t> lesser_;
  std::vector<std::size_t> ranks_;
  std::vector<double> power_;
};

/// The noise of one SFT after another, whose bins may have been set to zero, as around a line.
/// Such bins are no data, and must not pull down the medians of their neighbours.
class NoiseFloor {
 public:
  explicit NoiseFloor(std::size_t window) : window_(window), running_(window) {}

  /// Starts an SFT. This must come before anything is added to its bins.
  void find_zeros(std::span<const std::complex<float>> bins);

  /// Whether any of `count` bins from the `first` on is zero.
  bool has_zero(std::size_t first, std::size_t count) const;

  /// Takes running medians over the bins that were not zero. There must be one.
  void measure(std::span<const std::complex<float>> bins);

  /// Or takes this power for every bin.
  void assume(double power);

  /// The expected |bin|² of each bin, which is zero for one that is missing.
  std::span<const double> power() const { return power_; }

  /// The mean over the bins that have a whole window around them.
  double mean() const { return mean_; }

 private:
  std::size_t window_;
  RunningNoise running_;
  std::vector<std::size_t> present_;
  std::vector<std::complex<float>> kept_;
  std::vector<double> power_;
  double mean_ = 0.0;
};

}  // namespace ptnest::gw
