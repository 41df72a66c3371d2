#include "heterodyne/fft.hpp"

#include <fftw3.h>

#include <new>

namespace ptnest::heterodyne {

Fft::Fft(Kind kind, std::size_t size) : size_(size) {
  const std::size_t count = kind == Kind::real ? size / 2 + 1 : size;
  fftw_complex* const memory = fftw_alloc_complex(count);
  if (memory == nullptr) {
    throw std::bad_alloc();
  }
  values_ = {reinterpret_cast<std::complex<double>*>(memory), count};

  const int sign = kind == Kind::backward ? FFTW_BACKWARD : FFTW_FORWARD;
  plan_ =
      kind == Kind::real
          ? fftw_plan_dft_r2c_1d(static_cast<int>(size), samples().data(), memory, FFTW_ESTIMATE)
          : fftw_plan_dft_1d(static_cast<int>(size), memory, memory, sign, FFTW_ESTIMATE);
}

Fft::~Fft() {
  fftw_destroy_plan(plan_);
  fftw_free(values_.data());
}

void Fft::run() {
  fftw_execute(plan_);
}

}  // namespace ptnest::heterodyne
