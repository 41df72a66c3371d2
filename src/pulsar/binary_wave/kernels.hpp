#pragma once

#include <array>
#include <span>

#include "pulsar/binary_wave/products.hpp"
#include "pulsar/binary_wave/wave_basis.hpp"

// The SIMD loops of the fast path.

namespace ptnest::pulsar::binary_wave {

/// Rows of numbers that belong to someone else.
class TableRows {
 public:
  TableRows(const double* first, std::size_t stride) : first_(first), stride_(stride) {}

  const double* operator[](std::size_t row) const { return first_ + row * stride_; }
  std::size_t stride() const { return stride_; }

 private:
  const double* first_;
  std::size_t stride_;
};

/// One pulsar's inner products of the basis's functions.
struct GramTable {
  TableRows gram;    ///< With each other. Both triangles are filled.
  TableRows data;    ///< With the residuals, as one row.
  TableRows extra;   ///< If there are extra columns: with those, and then with the residuals.
  TableRows corner;  ///< The same for the extra columns themselves, as an upper triangle.

  double log_noise_likelihood;  ///< Equation 36, without a signal.
  double central_seconds;       ///< The mean of the arrivals, weighted by their errors.
  double span_seconds;
};

/// The real and imaginary parts of an Earth term's chirp, and then those of a pulsar term's.
struct FourWaves {
  std::array<std::array<double, 4>, 4> gram{};  ///< Their products, as an upper triangle.
  RowMatrix rows;  ///< For each, its products with some columns, and last with the residuals.
};

/// The most coefficients that a window gives.
inline constexpr std::size_t widest_window = 32;

/// The two windows, and the part of the grid that they may cover.
struct Windows {
  Window narrow{8};
  Window wide{16};
  std::size_t frequencies = 0;
};

/// Expands each chirp in the narrowest window that holds it, or sets its size to 0.
void expand_in_windows(const Windows& windows, std::span<const ScaledChirp> chirps,
                       std::span<Expansion> expansions);

/// Writes the chirp's real and imaginary parts at the nodes, of which there are whole strips.
void sample_chirp(const ScaledChirp& chirp, std::span<const double> nodes, double* real,
                  double* imaginary);

/// A chirp's products with itself and with the residuals, as if it were a pulsar term alone.
Products own_products(const GramTable& table, const Expansion& chirp);

/// The products for each request, with one of `pulsar_terms` for each. An expansion of size 0
/// counts as no wave. `scratch` has room for an Earth term's coefficients. Products::earth is left
/// at 0 for an Earth term longer than any window, since the caller can often remember it.
void multiply_expansions(const GramTable& table, std::span<const Expansion> earth_terms,
                         std::span<const Request> requests, std::span<const Expansion> pulsar_terms,
                         double* scratch, std::span<Products> results);

/// Sets the products of the Earth term's two parts with the pulsar term's.
void cross_products(const GramTable& table, const Expansion& earth, const Expansion& term,
                    FourWaves& waves);

/// Woodbury's identity: integrates out the first `count` of the waves' columns, with the factor
/// that eliminate() made of those columns' own products. `rest` gets the later columns.
/// `scratch` has four rows, as wide as the waves'.
void integrate_columns(const RowMatrix& factor, std::size_t count, const FourWaves& waves,
                       RowMatrix& scratch, FourWaves& rest);

}  // namespace ptnest::pulsar::binary_wave
