#include "pulsar/binary_wave/kernels.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "pulsar/binary_wave/kernels.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ptnest::pulsar::binary_wave::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<double, 8> d;
using Vector = hn::Vec<decltype(d)>;
constexpr std::size_t lanes = hn::MaxLanes(d);
constexpr std::size_t strip_vectors = strip_width / lanes;

/// Some neighbouring coefficients, in registers.
struct Strip {
  Vector parts[strip_vectors];

  HWY_INLINE void load(const double* values) {
#pragma GCC unroll 16
    for (std::size_t v = 0; v < strip_vectors; ++v) {
      parts[v] = hn::LoadU(d, values + v * lanes);
    }
  }

  HWY_INLINE void clear() {
#pragma GCC unroll 16
    for (Vector& part : parts) {
      part = hn::Zero(d);
    }
  }

  HWY_INLINE void add(double weight, const Strip& other) {
#pragma GCC unroll 16
    for (std::size_t v = 0; v < strip_vectors; ++v) {
      parts[v] = hn::MulAdd(hn::Set(d, weight), other.parts[v], parts[v]);
    }
  }

  /// Adds one strip of a matrix's rows, which are `stride` apart, each with its weight. Odd and
  /// even rows are summed apart, since one chain of multiply-adds would wait on itself.
  HWY_INLINE void add_rows(const double* weights, const double* rows, std::size_t stride,
                           std::size_t count) {
    Strip odd;
    Strip row;
    odd.clear();
#pragma GCC unroll 2
    for (std::size_t i = 0; i < count; i += 2) {
      row.load(rows + i * stride);
      add(weights[i], row);
      row.load(rows + (i + 1) * stride);
      odd.add(weights[i + 1], row);
    }
    add(1.0, odd);
  }

  /// `sum` plus the products with `values`, lane by lane.
  HWY_INLINE Vector dot(const double* values, Vector sum) const {
#pragma GCC unroll 16
    for (std::size_t v = 0; v < strip_vectors; ++v) {
      sum = hn::MulAdd(parts[v], hn::LoadU(d, values + v * lanes), sum);
    }
    return sum;
  }

  HWY_INLINE void store(double* values) const {
#pragma GCC unroll 16
    for (std::size_t v = 0; v < strip_vectors; ++v) {
      hn::StoreU(parts[v], d, values + v * lanes);
    }
  }

  /// Stores each pair (a, b) as (-b, a), which delays a cosine and a sine by a quarter turn.
  HWY_INLINE void store_delayed(double* values) const {
#pragma GCC unroll 16
    for (std::size_t v = 0; v < strip_vectors; ++v) {
#if HWY_TARGET == HWY_SCALAR
      values[v] = (v % 2 == 0 ? -1.0 : 1.0) * hn::GetLane(parts[v ^ 1]);
#else
      const Vector swapped = hn::Reverse2(d, parts[v]);
      hn::StoreU(hn::OddEven(swapped, hn::Neg(swapped)), d, values + v * lanes);
#endif
    }
  }
};

HWY_INLINE double total(Vector vector) {
  return hn::GetLane(hn::SumOfLanes(d, vector));
}

/// The first terms of the power series whose term n is `ratio(n)` times the one before.
template <std::size_t Terms, class Ratio>
constexpr std::array<double, Terms> series(double first, Ratio ratio) {
  std::array<double, Terms> terms{first};
  for (std::size_t n = 1; n < Terms; ++n) {
    terms[n] = terms[n - 1] * ratio(static_cast<double>(n));
  }
  return terms;
}

// A chirp's amplitude, and its phase's gain over the time that is gone, in powers of the share of
// its lifetime that is gone. Then the cosine and sin(x)/x, in powers of x².
constexpr auto amplitude_series = series<10>(1.0, [](double n) { return (n - 1.125) / n; });
constexpr auto gain_series = series<10>(0.1875, [](double n) { return (n + 0.375) / (n + 2.0); });
constexpr auto cosine_series = series<10>(1.0, [](double n) { return 0.5 / (n - 2.0 * n * n); });
constexpr auto sine_series = series<10>(1.0, [](double n) { return -0.5 / (n + 2.0 * n * n); });

template <std::size_t Terms>
HWY_INLINE Vector polynomial(const std::array<double, 10>& terms, Vector x) {
  Vector sum = hn::Set(d, terms[Terms - 1]);
#pragma GCC unroll 10
  for (std::size_t n = 2; n <= Terms; ++n) {
    sum = hn::MulAdd(sum, x, hn::Set(d, terms[Terms - n]));
  }
  return sum;
}

/// `cell` is the highest frequency of the grid that is not above the chirp's.
template <std::size_t Width>
HWY_INLINE void expand_in_window(const Window& window, const ScaledChirp& chirp, std::size_t cell,
                                 Expansion& expansion) {
  constexpr std::size_t terms = Width == 8 ? 5 : 9;
  const Vector offset = hn::Set(d, chirp.frequency - (cell + 0.5) * WaveBasis::spacing);

  HWY_ALIGN double samples[2 * Width];
  for (std::size_t j = 0; j < Width; j += lanes) {
    const Vector x = hn::LoadU(d, &window.nodes[j]);
    const Vector gone = hn::Mul(x, hn::Set(d, chirp.inverse_lifetime));
    const Vector gain = hn::Mul(gone, hn::Set(d, chirp.frequency));
    const Vector phase = hn::Mul(x, hn::MulAdd(gain, polynomial<terms>(gain_series, gone), offset));
    const Vector square = hn::Mul(phase, phase);
    const Vector amplitude = polynomial<terms>(amplitude_series, gone);
    hn::Store(hn::Mul(amplitude, polynomial<terms>(cosine_series, square)), d, &samples[j]);
    hn::Store(hn::Mul(hn::Mul(amplitude, phase), polynomial<terms>(sine_series, square)), d,
              &samples[Width + j]);
  }

  for (std::size_t at = 0; at < 2 * Width; at += strip_width) {
    Strip sum;
    sum.clear();
    sum.add_rows(samples, window.rows[0] + at, 2 * Width, 2 * Width);
    sum.store(expansion.real + at);
    sum.store_delayed(expansion.imaginary + at);
  }
  expansion.first = 2 * (cell + WaveBasis::negative_frequencies + 1) - Width;
  expansion.size = 2 * Width;
}

// Within these limits, each window's error is at most 3e-8 of the amplitude.
void expand_in_windows(const Windows& windows, std::span<const ScaledChirp> chirps,
                       std::span<Expansion> expansions) {
  const double cells = windows.frequencies - WaveBasis::negative_frequencies - 8.0;
  for (std::size_t k = 0; k < chirps.size(); ++k) {
    const ScaledChirp& chirp = chirps[k];
    const double place = chirp.frequency * (1.0 / WaveBasis::spacing);
    if (!(place < cells && chirp.drift() <= 0.55 && chirp.inverse_lifetime <= 0.08)) {
      expansions[k].size = 0;
    } else if (chirp.drift() <= 0.05 && chirp.inverse_lifetime <= 0.02) {
      expand_in_window<8>(windows.narrow, chirp, static_cast<std::size_t>(place), expansions[k]);
    } else {
      expand_in_window<16>(windows.wide, chirp, static_cast<std::size_t>(place), expansions[k]);
    }
  }
}

// As Chirp::at().
void sample_chirp(const ScaledChirp& chirp, std::span<const double> nodes, double* real,
                  double* imaginary) {
  const Vector one = hn::Set(d, 1.0);
  for (std::size_t j = 0; j < nodes.size(); j += lanes) {
    const Vector x = hn::LoadU(d, &nodes[j]);
    const Vector u4 = hn::Sqrt(hn::NegMulAdd(x, hn::Set(d, chirp.inverse_lifetime), one));
    const Vector u2 = hn::Sqrt(u4);
    const Vector u = hn::Sqrt(u2);
    const Vector below = hn::Mul(hn::Add(one, u), hn::Add(one, u2));
    const Vector share = hn::Div(hn::Add(below, u4), hn::MulAdd(below, u4, below));
    const Vector phase = hn::Mul(hn::Mul(x, hn::Set(d, 1.6 * chirp.frequency)), share);
    hn::StoreU(hn::Mul(u, hn::Cos(d, phase)), d, real + j);
    hn::StoreU(hn::Mul(u, hn::Sin(d, phase)), d, imaginary + j);
  }
}

// The products go through the table in square blocks, along its rows. Down its columns, each step
// would be to another page of memory.

/// (r|e) - (e|e)/2. The Gram matrix is symmetric, so the blocks above its diagonal count twice.
HWY_INLINE double earth_products(const GramTable& table, const Expansion& earth,
                                 const double* coefficients) {
  Vector sum = hn::Zero(d);
  for (std::size_t top = 0; top < earth.size; top += strip_width) {
    const double* const rows = table.gram[earth.first + top] + earth.first;
    for (std::size_t left = top; left < earth.size; left += strip_width) {
      Strip product;
      product.clear();
      product.add_rows(coefficients + top, rows + left, table.gram.stride(), strip_width);

      Strip part;
      part.clear();
      if (left == top) {
        part.load(table.data[0] + earth.first + left);
      }
      part.add(left == top ? -0.5 : -1.0, product);
      sum = part.dot(coefficients + left, sum);
    }
  }
  return total(sum);
}

/// The products of a strip of a pulsar term's two parts with a strip of the basis's functions.
struct BlockProducts {
  HWY_INLINE BlockProducts(const GramTable& table, const Expansion& term, std::size_t top,
                           std::size_t column) {
    real.clear();
    imaginary.clear();
    const double* const block = table.gram[term.first + top] + column;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < strip_width; ++i) {
      Strip row;
      row.load(block + i * table.gram.stride());
      real.add(term.real[top + i], row);
      imaginary.add(term.imaginary[top + i], row);
    }
  }

  Strip real;
  Strip imaginary;
};

HWY_INLINE void pulsar_products(const GramTable& table, const Expansion& earth,
                                const double* earth_coefficients, const Expansion& term,
                                Products& result) {
  Vector real = hn::Zero(d);
  Vector imaginary = real;
  Vector cc = real;
  Vector cs = real;
  Vector ss = real;

  for (std::size_t top = 0; top < term.size; top += strip_width) {
    Vector earth_real = hn::Zero(d);
    Vector earth_imaginary = earth_real;
    for (std::size_t left = 0; left < earth.size; left += strip_width) {
      const BlockProducts block(table, term, top, earth.first + left);
      earth_real = block.real.dot(earth_coefficients + left, earth_real);
      earth_imaginary = block.imaginary.dot(earth_coefficients + left, earth_imaginary);
    }
    Strip data;
    data.load(table.data[0] + term.first + top);
    real = data.dot(term.real + top, hn::Sub(real, earth_real));
    imaginary = data.dot(term.imaginary + top, hn::Sub(imaginary, earth_imaginary));

    // A block above the diagonal also stands for its mirror image.
    for (std::size_t left = top; left < term.size; left += strip_width) {
      const BlockProducts block(table, term, top, term.first + left);
      cs = block.real.dot(term.imaginary + left, cs);
      cs = left == top ? cs : block.imaginary.dot(term.real + left, cs);
      const Vector count = hn::Set(d, left == top ? 1.0 : 2.0);
      cc = hn::MulAdd(count, block.real.dot(term.real + left, hn::Zero(d)), cc);
      ss = hn::MulAdd(count, block.imaginary.dot(term.imaginary + left, hn::Zero(d)), ss);
    }
  }
  result = {result.earth, total(real), total(imaginary), total(cc), total(cs), total(ss)};
}

Products own_products(const GramTable& table, const Expansion& chirp) {
  Products products;
  pulsar_products(table, {}, nullptr, chirp, products);
  return products;
}

void cross_products(const GramTable& table, const Expansion& earth, const Expansion& term,
                    FourWaves& waves) {
  Vector sums[4] = {hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d)};
  for (std::size_t top = 0; top < term.size; top += strip_width) {
    for (std::size_t left = 0; left < earth.size; left += strip_width) {
      const BlockProducts block(table, term, top, earth.first + left);
      sums[0] = block.real.dot(earth.real + left, sums[0]);
      sums[1] = block.imaginary.dot(earth.real + left, sums[1]);
      sums[2] = block.real.dot(earth.imaginary + left, sums[2]);
      sums[3] = block.imaginary.dot(earth.imaginary + left, sums[3]);
    }
  }
  for (std::size_t k = 0; k < 4; ++k) {
    waves.gram[k / 2][2 + k % 2] = total(sums[k]);
  }
}

/// One vector of columns of each of four waves, in registers while every pivot acts on it.
struct WaveColumns {
  Vector parts[4];

  /// The pivots before `column`, whose multiples are known. Odd ones are summed apart, since one
  /// chain of multiply-adds would wait on itself.
  HWY_INLINE void take_pivots(const RowMatrix& factor, std::size_t column, std::size_t count,
                              const RowMatrix& multiples) {
    Vector odd[4] = {hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d)};
    const auto take = [&](std::size_t k, Vector* sums) HWY_ATTR {
      const Vector strip = hn::Load(d, factor[k] + column);
#pragma GCC unroll 4
      for (std::size_t a = 0; a < 4; ++a) {
        sums[a] = hn::NegMulAdd(hn::Set(d, multiples[a][k]), strip, sums[a]);
      }
    };
    for (std::size_t k = 0; k + 1 < count; k += 2) {
      take(k, parts);
      take(k + 1, odd);
    }
    if (count % 2 == 1) {
      take(count - 1, parts);
    }
#pragma GCC unroll 4
    for (std::size_t a = 0; a < 4; ++a) {
      parts[a] = hn::Add(parts[a], odd[a]);
    }
  }

  /// The first `count` of these columns are pivots themselves. Returns their inverses.
  HWY_INLINE Vector take_own_pivots(const RowMatrix& factor, std::size_t column,
                                    std::size_t count) {
    const hn::RebindToSigned<decltype(d)> whole;
    const Vector places = hn::Iota(d, 0.0);
    Vector inverses = hn::Zero(d);
    for (std::size_t k = 0; k < count; ++k) {
      const double* const row = factor[column + k] + column;
      const Vector inverse = hn::Set(d, 1.0 / row[k]);
      const Vector place = hn::Set(d, static_cast<double>(k));
      const Vector strip =
          hn::IfThenElseZero(hn::Gt(places, place), hn::Mul(hn::Load(d, row), inverse));
      inverses = hn::IfThenElse(hn::Eq(places, place), inverse, inverses);
      const auto lane = hn::IndicesFromVec(d, hn::Set(whole, static_cast<std::int64_t>(k)));
#pragma GCC unroll 4
      for (Vector& part : parts) {
        part = hn::NegMulAdd(hn::TableLookupLanes(part, lane), strip, part);
      }
    }
    return inverses;
  }
};

void integrate_columns(const RowMatrix& factor, std::size_t count, const FourWaves& waves,
                       RowMatrix& multiples, FourWaves& rest) {
  Vector losses[4][4] = {};
  for (std::size_t column = 0; column < factor.columns(); column += lanes) {
    WaveColumns block;
#pragma GCC unroll 4
    for (std::size_t a = 0; a < 4; ++a) {
      block.parts[a] = hn::Load(d, waves.rows[a] + column);
    }
    block.take_pivots(factor, column, std::min(column, count), multiples);

    const std::size_t pivots = std::min(count - std::min(column, count), lanes);
    const Vector inverses = block.take_own_pivots(factor, column, pivots);
#pragma GCC unroll 4
    for (std::size_t a = 0; a < 4; ++a) {
      const Vector multiple = hn::Mul(block.parts[a], inverses);
      hn::Store(hn::IfThenElse(hn::FirstN(d, pivots), multiple, block.parts[a]), d,
                multiples[a] + column);
#pragma GCC unroll 4
      for (std::size_t b = a; b < 4; ++b) {
        losses[a][b] = hn::MulAdd(multiple, block.parts[b], losses[a][b]);
      }
    }
  }

#pragma GCC unroll 4
  for (std::size_t a = 0; a < 4; ++a) {
#pragma GCC unroll 4
    for (std::size_t b = a; b < 4; ++b) {
      rest.gram[a][b] = waves.gram[a][b] - total(losses[a][b]);
    }
    std::copy(multiples[a] + count, multiples[a] + factor.columns(), rest.rows[a]);
  }
}

void multiply_expansions(const GramTable& table, std::span<const Expansion> earth_terms,
                         std::span<const Request> requests, std::span<const Expansion> pulsar_terms,
                         double* scratch, std::span<Products> results) {
  for (std::size_t k = 0; k < requests.size(); ++k) {
    const Expansion& earth = earth_terms[requests[k].earth];
    const Vector real = hn::Set(d, requests[k].earth_factor.real());
    const Vector imaginary = hn::Set(d, requests[k].earth_factor.imag());
    for (std::size_t j = 0; j < earth.size; j += lanes) {
      const Vector part = hn::Mul(real, hn::LoadU(d, earth.real + j));
      hn::StoreU(hn::NegMulAdd(imaginary, hn::LoadU(d, earth.imaginary + j), part), d, scratch + j);
    }

    results[k] = {earth.size > widest_window ? 0.0 : earth_products(table, earth, scratch)};
    if (requests[k].pulsar_chirp) {
      pulsar_products(table, earth, scratch, pulsar_terms[k], results[k]);
    }
  }
}

}  // namespace
}  // namespace ptnest::pulsar::binary_wave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ptnest::pulsar::binary_wave {

HWY_EXPORT(expand_in_windows);
HWY_EXPORT(sample_chirp);
HWY_EXPORT(own_products);
HWY_EXPORT(multiply_expansions);
HWY_EXPORT(cross_products);
HWY_EXPORT(integrate_columns);

void cross_products(const GramTable& table, const Expansion& earth, const Expansion& term,
                    FourWaves& waves) {
  HWY_DYNAMIC_DISPATCH(cross_products)(table, earth, term, waves);
}

void integrate_columns(const RowMatrix& factor, std::size_t count, const FourWaves& waves,
                       RowMatrix& scratch, FourWaves& rest) {
  HWY_DYNAMIC_DISPATCH(integrate_columns)(factor, count, waves, scratch, rest);
}

void expand_in_windows(const Windows& windows, std::span<const ScaledChirp> chirps,
                       std::span<Expansion> expansions) {
  HWY_DYNAMIC_DISPATCH(expand_in_windows)(windows, chirps, expansions);
}

void sample_chirp(const ScaledChirp& chirp, std::span<const double> nodes, double* real,
                  double* imaginary) {
  HWY_DYNAMIC_DISPATCH(sample_chirp)(chirp, nodes, real, imaginary);
}

Products own_products(const GramTable& table, const Expansion& chirp) {
  return HWY_DYNAMIC_DISPATCH(own_products)(table, chirp);
}

void multiply_expansions(const GramTable& table, std::span<const Expansion> earth_terms,
                         std::span<const Request> requests, std::span<const Expansion> pulsar_terms,
                         double* scratch, std::span<Products> results) {
  HWY_DYNAMIC_DISPATCH(multiply_expansions)
  (table, earth_terms, requests, pulsar_terms, scratch, results);
}

}  // namespace ptnest::pulsar::binary_wave
#endif
