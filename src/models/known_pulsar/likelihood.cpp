#include "models/known_pulsar/likelihood.hpp"

#include <algorithm>
#include <limits>
#include <tuple>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/known_pulsar/likelihood.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ptnest::known_pulsar::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, AmplitudeBlock::capacity>;
using Vector = hn::Vec<Tag>;
constexpr Tag d;

/// The signal's half of Terms, for each point of a block.
using SignalTerms = double[std::tuple_size_v<Terms>][AmplitudeBlock::capacity];

/// signal_coefficients() and their products, for one vector of points.
void store_signal_terms(const AmplitudeBlock& block, std::size_t at, SignalTerms& terms) {
  const Vector half_h0 = hn::Mul(hn::LoadU(d, &block.h0[at]), hn::Set(d, 0.5));
  const Vector cos_iota = hn::LoadU(d, &block.cos_iota[at]);
  const Vector plus =
      hn::Mul(hn::Mul(half_h0, hn::Set(d, 0.5)), hn::MulAdd(cos_iota, cos_iota, hn::Set(d, 1.0)));
  const Vector cross = hn::Mul(half_h0, cos_iota);

  // The coefficients at a phase of zero.
  const Vector twice_psi = hn::Mul(hn::LoadU(d, &block.psi[at]), hn::Set(d, 2.0));
  const Vector cos_psi = hn::Cos(d, twice_psi);
  const Vector sin_psi = hn::Sin(d, twice_psi);
  const Vector a_real = hn::Mul(plus, cos_psi);
  const Vector a_imag = hn::Mul(cross, sin_psi);
  const Vector b_real = hn::Mul(plus, sin_psi);
  const Vector b_imag = hn::Neg(hn::Mul(cross, cos_psi));

  hn::Store(hn::MulAdd(a_real, a_real, hn::Mul(a_imag, a_imag)), d, &terms[0][at]);
  hn::Store(hn::MulAdd(b_real, b_real, hn::Mul(b_imag, b_imag)), d, &terms[1][at]);
  hn::Store(hn::MulAdd(a_real, b_real, hn::Mul(a_imag, b_imag)), d, &terms[2][at]);

  const Vector phase = hn::Mul(hn::LoadU(d, &block.phi0[at]), hn::Set(d, 2.0));
  const Vector cosine = hn::Cos(d, phase);
  const Vector sine = hn::Sin(d, phase);
  hn::Store(hn::NegMulAdd(a_imag, sine, hn::Mul(a_real, cosine)), d, &terms[3][at]);
  hn::Store(hn::MulAdd(a_real, sine, hn::Mul(a_imag, cosine)), d, &terms[4][at]);
  hn::Store(hn::NegMulAdd(b_imag, sine, hn::Mul(b_real, cosine)), d, &terms[5][at]);
  hn::Store(hn::MulAdd(b_real, sine, hn::Mul(b_imag, cosine)), d, &terms[6][at]);
}

HWY_INLINE Vector dot(const Terms& sums, const SignalTerms& terms, std::size_t at) {
  Vector total = hn::Mul(hn::Set(d, sums[0]), hn::Load(d, &terms[0][at]));
  for (std::size_t term = 1; term < sums.size(); ++term) {
    total = hn::MulAdd(hn::Set(d, sums[term]), hn::Load(d, &terms[term][at]), total);
  }
  return total;
}

/// ln(1 + x). A signal is nearly always a small part of a chunk's power, and there a short series
/// is good to 2e-13. Each lane chooses for itself, so that it cannot depend on its neighbours.
HWY_INLINE Vector log_one_plus(Vector x) {
  const Vector square = hn::Mul(x, x);
  const Vector low = hn::MulAdd(x, hn::Set(d, 1.0 / 3), hn::Set(d, -1.0 / 2));
  const Vector middle = hn::MulAdd(x, hn::Set(d, 1.0 / 5), hn::Set(d, -1.0 / 4));
  const Vector high = hn::MulAdd(x, hn::Set(d, 1.0 / 7), hn::Set(d, -1.0 / 6));
  const Vector series =
      hn::MulAdd(hn::MulAdd(hn::MulAdd(high, square, middle), square, low), square, x);

  const auto large = hn::Gt(square, hn::Set(d, 1.0 / (32 * 32)));
  if (hn::AllFalse(d, large)) {
    return series;
  }

  // Rounding can leave no residual at all where a signal has next to no noise.
  const Vector residual =
      hn::Max(hn::Add(x, hn::Set(d, 1.0)), hn::Set(d, std::numeric_limits<double>::epsilon()));
  return hn::IfThenElse(large, hn::Log(d, residual), series);
}

void evaluate_block(std::span<const StreamSums> streams, const AmplitudeBlock& block,
                    double* log_ratios) {
  const std::size_t lanes = hn::Lanes(d);
  const std::size_t size = block.size;
  HWY_ALIGN SignalTerms terms;
  HWY_ALIGN double totals[AmplitudeBlock::capacity] = {};
  for (std::size_t at = 0; at < size; at += lanes) {
    store_signal_terms(block, at, terms);
  }

  for (const StreamSums& stream : streams) {
    for (std::size_t at = 0; at < size && stream.likelihood == Likelihood::gaussian; at += lanes) {
      const Vector chi_squared = dot(stream.weighted_sums, terms, at);
      hn::Store(hn::NegMulAdd(hn::Set(d, 0.5), chi_squared, hn::Load(d, totals + at)), d,
                totals + at);
    }
    for (const ChunkSums& chunk : stream.chunks) {
      for (std::size_t at = 0; at < size; at += lanes) {
        const Vector log_residual = log_one_plus(dot(chunk.relative_sums, terms, at));
        hn::Store(hn::NegMulAdd(hn::Set(d, chunk.samples), log_residual, hn::Load(d, totals + at)),
                  d, totals + at);
      }
    }
  }
  std::copy_n(totals, size, log_ratios);
}

}  // namespace
}  // namespace ptnest::known_pulsar::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ptnest::known_pulsar {

HWY_EXPORT(evaluate_block);

void log_likelihood_ratios(std::span<const StreamSums> streams, const AmplitudeBlock& block,
                           double* log_ratios) {
  HWY_DYNAMIC_DISPATCH(evaluate_block)(streams, block, log_ratios);
}

}  // namespace ptnest::known_pulsar
#endif
