#include "models/known_pulsar/phase_kernels.hpp"

#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/known_pulsar/phase_kernels.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ptnest::known_pulsar::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<double, tile_size> d;
using Vector = hn::Vec<hn::CappedTag<double, tile_size>>;

HWY_INLINE Vector all(double value) {
  return hn::Set(d, value);
}

HWY_INLINE Vector load(const Lanes& lanes, std::size_t at) {
  return hn::LoadU(d, &lanes[at]);
}

HWY_INLINE Vector along(const Vector3& gain, const std::array<Lanes, 3>& change, std::size_t at) {
  return hn::MulAdd(
      all(gain.x), load(change[0], at),
      hn::MulAdd(all(gain.y), load(change[1], at), hn::Mul(all(gain.z), load(change[2], at))));
}

void turns_kernel(std::span<const PhaseNode> nodes, const SpinAndSky& change,
                  std::span<ComplexLanes> turns) {
  const std::span<const Lanes> spin = change.spin;
  const bool moved = change.moved;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const PhaseNode& node = nodes[i];
    for (std::size_t at = 0; at < tile_size; at += hn::Lanes(d)) {
      Vector seconds = all(node.emission_seconds);
      Vector gained = hn::Zero(d);
      if (moved) {
        const Vector later =
            hn::MulAdd(along(node.direction_gain, change.proper_motion, at), seconds,
                       hn::MulAdd(all(node.parallax_gain), load(change.parallax, at),
                                  along(node.direction_gain, change.direction, at)));
        gained =
            hn::Mul(later, hn::MulAdd(all(0.5 * node.frequency_rate), later, all(node.frequency)));
        seconds = hn::Add(seconds, later);
      }

      Vector series = hn::Zero(d);
      for (std::size_t order = spin.size(); order > 0; --order) {
        series = hn::MulAdd(series, seconds, load(spin[order - 1], at));
      }
      hn::StoreU(hn::MulAdd(series, seconds, gained), d, &turns[i].real[at]);
    }
  }
}

void excess_kernel(std::span<const Interval> steps, std::span<const ComplexLanes> turns,
                   double* excess) {
  for (std::size_t at = 0; at < tile_size; at += hn::Lanes(d)) {
    Vector worst = hn::Zero(d);
    for (std::size_t i = 0; i < steps.size(); ++i) {
      const Vector step = hn::Sub(load(turns[i + 1].real, at), load(turns[i].real, at));
      worst = hn::Max(
          worst, hn::Max(hn::Sub(step, all(steps[i].upper)), hn::Sub(all(steps[i].lower), step)));
    }
    hn::StoreU(worst, d, excess + at);
  }
}

/// The Taylor series of cos x, or of sin x / x, from its power `Power` to its power 12.
template <int Power, bool Sine>
HWY_INLINE Vector taylor(Vector square, double coefficient = 1.0) {
  if constexpr (Power == 12) {
    return all(coefficient);
  } else {
    constexpr int next = Power + (Sine ? 2 : 1);
    return hn::MulAdd(taylor<Power + 2, Sine>(square, -coefficient / (next * (next + 1))), square,
                      all(coefficient));
  }
}

// A quarter of the angle is at most π/4, where the series are good to 4e-13. It is doubled twice.
void phasor_kernel(double harmonic, std::span<ComplexLanes> turns) {
  for (ComplexLanes& node : turns) {
    for (std::size_t at = 0; at < tile_size; at += hn::Lanes(d)) {
      const Vector cycles = hn::Mul(all(harmonic), load(node.real, at));
      const Vector angle = hn::Mul(all(0.5 * std::numbers::pi), hn::Sub(hn::Round(cycles), cycles));
      const Vector square = hn::Mul(angle, angle);
      Vector cosine = taylor<0, false>(square);
      Vector sine = hn::Mul(angle, taylor<0, true>(square));

      for (int doubling = 0; doubling < 2; ++doubling) {
        const Vector twice_sine = hn::Add(sine, sine);
        const Vector next_cosine = hn::NegMulAdd(twice_sine, sine, all(1.0));
        sine = hn::Mul(twice_sine, cosine);
        cosine = next_cosine;
      }
      hn::StoreU(cosine, d, &node.real[at]);
      hn::StoreU(sine, d, &node.imag[at]);
    }
  }
}

HWY_INLINE void remove_one(const std::complex<double>* unit, std::span<ComplexLanes> vectors,
                           std::size_t at) {
  Vector sums[4] = {hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d)};
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    sums[0] = hn::MulAdd(all(unit[i].real()), load(vectors[i].real, at), sums[0]);
    sums[1] = hn::MulAdd(all(unit[i].imag()), load(vectors[i].imag, at), sums[1]);
    sums[2] = hn::MulAdd(all(unit[i].real()), load(vectors[i].imag, at), sums[2]);
    sums[3] = hn::MulAdd(all(unit[i].imag()), load(vectors[i].real, at), sums[3]);
  }

  const Vector real = hn::Add(sums[0], sums[1]);
  const Vector imag = hn::Sub(sums[2], sums[3]);
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    const Vector x = all(unit[i].real());
    const Vector y = all(unit[i].imag());
    hn::StoreU(hn::MulAdd(imag, y, hn::NegMulAdd(real, x, load(vectors[i].real, at))), d,
               &vectors[i].real[at]);
    hn::StoreU(hn::NegMulAdd(imag, x, hn::NegMulAdd(real, y, load(vectors[i].imag, at))), d,
               &vectors[i].imag[at]);
  }
}

void removal_kernel(std::span<const std::complex<double>> basis, std::span<ComplexLanes> vectors,
                    double* squared_lengths) {
  for (std::size_t at = 0; at < tile_size; at += hn::Lanes(d)) {
    for (std::size_t first = 0; first < basis.size(); first += vectors.size()) {
      remove_one(&basis[first], vectors, at);
    }

    Vector real = hn::Zero(d);
    Vector imag = hn::Zero(d);
    for (const ComplexLanes& node : vectors) {
      real = hn::MulAdd(load(node.real, at), load(node.real, at), real);
      imag = hn::MulAdd(load(node.imag, at), load(node.imag, at), imag);
    }
    hn::StoreU(hn::Add(real, imag), d, squared_lengths + at);
  }
}

}  // namespace
}  // namespace ptnest::known_pulsar::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ptnest::known_pulsar {

HWY_EXPORT(turns_kernel);
HWY_EXPORT(excess_kernel);
HWY_EXPORT(phasor_kernel);
HWY_EXPORT(removal_kernel);

void spin_and_sky_turns(std::span<const PhaseNode> nodes, const SpinAndSky& change,
                        std::span<ComplexLanes> turns) {
  HWY_DYNAMIC_DISPATCH(turns_kernel)(nodes, change, turns);
}

Lanes step_excess(std::span<const Interval> steps, std::span<const ComplexLanes> turns) {
  Lanes excess{};
  HWY_DYNAMIC_DISPATCH(excess_kernel)(steps, turns, excess.data());
  return excess;
}

void to_phasors(double harmonic, std::span<ComplexLanes> turns) {
  HWY_DYNAMIC_DISPATCH(phasor_kernel)(harmonic, turns);
}

Lanes remove_components(std::span<const std::complex<double>> basis,
                        std::span<ComplexLanes> vectors) {
  Lanes squared_lengths{};
  HWY_DYNAMIC_DISPATCH(removal_kernel)(basis, vectors, squared_lengths.data());
  return squared_lengths;
}

}  // namespace ptnest::known_pulsar
#endif
