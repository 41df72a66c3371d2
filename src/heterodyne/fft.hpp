#pragma once

#include <complex>
#include <cstddef>
#include <span>

struct fftw_plan_s;

namespace ptnest::heterodyne {

/// An unnormalised Fourier transform of one size, in place in its own memory. Its algorithm never
/// depends on a timing, so every rank gets the same bits.
class Fft {
 public:
  enum class Kind {
    forward,
    backward,
    real,  ///< Forward, from `size` real samples to size / 2 + 1 bins.
  };

  Fft(Kind kind, std::size_t size);
  ~Fft();
  Fft(const Fft&) = delete;
  Fft& operator=(const Fft&) = delete;

  std::span<std::complex<double>> values() { return values_; }

  /// The input of a real transform.
  std::span<double> samples() { return {reinterpret_cast<double*>(values_.data()), size_}; }

  void run();

 private:
  std::size_t size_;
  std::span<std::complex<double>> values_;
  fftw_plan_s* plan_ = nullptr;
};

}  // namespace ptnest::heterodyne
