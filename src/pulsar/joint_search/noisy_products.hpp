#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "pulsar/background/pulsar_algebra.hpp"
#include "pulsar/binary_wave/expanded_chirps.hpp"

// The tables hold products under the fixed noise. Woodbury's identity takes from them what the
// varying noise explains, in the two stages of background::PulsarAlgebra.

namespace ptnest::pulsar::joint_search {

/// The columns that the tables need for red noise with so many frequencies.
binary_wave::ExtraColumns extra_columns(std::size_t modes, double span_seconds);

/// The array's products with those columns, from tables that have them.
background::ReducedArray reduced_array(const binary_wave::Tables& tables);

/// All that a pulsar's ln Λ needs of four waves, whatever their amplitudes.
struct Fit {
  std::array<std::array<double, 4>, 4> gram{};  ///< An upper triangle.
  std::array<double, 4> data{};

  Fit() = default;
  explicit Fit(const binary_wave::FourWaves& waves);

  binary_wave::Products products(binary_wave::Complex earth_factor) const;
};

/// One pulsar's varying noise, factorised.
struct NoiseFactors {
  RowMatrix first;
  RowMatrix second;
  std::vector<double> known_signal;
};

/// Inner products under the noise that `factors` holds.
class NoisyProducts final : public binary_wave::InnerProducts {
 public:
  NoisyProducts(std::shared_ptr<const binary_wave::Tables> tables, std::size_t common_columns);

  std::vector<NoiseFactors> factors;  ///< For each pulsar.

  /// Sets those for a point of processes that have no correlations.
  void set_noise(const background::Processes& processes, std::span<const double> point);

  void set_earth_chirps(std::span<const binary_wave::Chirp> chirps) override;
  void compute(std::size_t pulsar, std::span<const binary_wave::Request> requests,
               std::span<binary_wave::Products> results) override;

  // The steps of compute(), for a caller that keeps some of them.

  /// Sets the first two waves under the fixed noise, and then the other two. False if the tables
  /// cannot hold the chirp.
  bool set_earth_term(std::size_t pulsar, std::size_t earth, binary_wave::FourWaves& waves);
  bool set_pulsar_term(std::size_t pulsar, std::size_t earth, const binary_wave::Chirp& chirp,
                       binary_wave::FourWaves& waves);

  /// Leaves in `condensed` the waves' products with the common columns and the data.
  void first_stage(const RowMatrix& factor, const binary_wave::FourWaves& waves,
                   binary_wave::FourWaves& condensed);
  Fit second_stage(const NoiseFactors& noise, const binary_wave::FourWaves& condensed);

  /// Four waves of zeros, before and after the first stage.
  binary_wave::FourWaves no_waves() const { return {{}, RowMatrix(4, tables_->extra_columns + 1)}; }
  binary_wave::FourWaves no_condensed_waves() const {
    return {{}, RowMatrix(4, common_columns_ + 1)};
  }

 private:
  void set_two_waves(std::size_t pulsar, const binary_wave::Expansion& chirp, std::size_t first,
                     binary_wave::FourWaves& waves);

  std::shared_ptr<const binary_wave::Tables> tables_;
  std::size_t common_columns_;
  binary_wave::ChebyshevExpander chebyshev_;
  binary_wave::ExpandedChirps earth_;
  binary_wave::ExpandedChirps pulsar_;
  RowList rows_;
  RowMatrix scratch_;
  binary_wave::FourWaves corner_;
  binary_wave::FourWaves last_column_{{}, RowMatrix(4, 1)};
};

}  // namespace ptnest::pulsar::joint_search
