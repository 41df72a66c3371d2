#include "pulsar/joint_search/noisy_products.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "pulsar/noise/kernels.hpp"

namespace ptnest::pulsar::joint_search {

using binary_wave::FourWaves;

binary_wave::ExtraColumns extra_columns(std::size_t modes, double span_seconds) {
  const background::Series series = background::harmonic_series("", modes, span_seconds);
  return {series.columns(),
          [series](double seconds, double* entries) { series.fill(seconds, 1.0, entries); }};
}

background::ReducedArray reduced_array(const binary_wave::Tables& tables) {
  const std::size_t columns = tables.extra_columns;
  background::ReducedArray reduced{{}, tables.array->span_seconds()};
  for (const binary_wave::GramTable& table : tables.grams) {
    const ArrayPulsar& pulsar = tables.array->pulsars[reduced.pulsars.size()];
    RowMatrix products(columns + 1, columns + 1);
    for (std::size_t row = 0; row < columns; ++row) {
      std::copy_n(table.corner[row], columns + 1, products[row]);
    }
    reduced.pulsars.push_back(
        {pulsar.name,
         pulsar.direction,
         {background::harmonic_series("red_noise", columns / 2, reduced.span_seconds)},
         std::move(products),
         table.log_noise_likelihood});
  }
  return reduced;
}

Fit::Fit(const FourWaves& waves) : gram(waves.gram) {
  for (std::size_t k = 0; k < data.size(); ++k) {
    data[k] = waves.rows[k][waves.rows.columns() - 1];
  }
}

binary_wave::Products Fit::products(binary_wave::Complex earth_factor) const {
  const double a = earth_factor.real();
  const double b = -earth_factor.imag();
  const double square = a * a * gram[0][0] + 2.0 * a * b * gram[0][1] + b * b * gram[1][1];
  return {.earth = a * data[0] + b * data[1] - 0.5 * square,
          .real = data[2] - a * gram[0][2] - b * gram[1][2],
          .imaginary = data[3] - a * gram[0][3] - b * gram[1][3],
          .cc = gram[2][2],
          .cs = gram[2][3],
          .ss = gram[3][3]};
}

NoisyProducts::NoisyProducts(std::shared_ptr<const binary_wave::Tables> tables,
                             std::size_t common_columns)
    : factors(tables->grams.size()),
      tables_(std::move(tables)),
      common_columns_(common_columns),
      scratch_(no_waves().rows),
      corner_(no_condensed_waves()) {}

void NoisyProducts::set_noise(const background::Processes& processes,
                              std::span<const double> point) {
  background::PulsarAlgebra algebra(processes);
  background::Condensed condensed;
  background::CommonProcess common{std::vector<double>(common_columns_), {}, {}};
  if (processes.common) {
    processes.common->fill(point, common.variances);
  }
  for (std::size_t pulsar = 0; pulsar < factors.size(); ++pulsar) {
    algebra.condense(pulsar, point, condensed);
    algebra.log_ratio(condensed, common);
    factors[pulsar] = {algebra.first_factor(), algebra.second_factor(), {}};
  }
}

void NoisyProducts::set_earth_chirps(std::span<const binary_wave::Chirp> chirps) {
  earth_.chirps.clear();
  for (const binary_wave::Chirp& chirp : chirps) {
    earth_.chirps.push_back(scale_chirp(chirp, *tables_->array));
  }
  earth_.expand(*tables_, chebyshev_);
}

void NoisyProducts::set_two_waves(std::size_t pulsar, const binary_wave::Expansion& chirp,
                                  std::size_t first, FourWaves& waves) {
  const binary_wave::GramTable& table = tables_->grams[pulsar];
  rows_.resize(chirp.size);
  for (std::size_t k = 0; k < chirp.size; ++k) {
    rows_[k] = table.extra[chirp.first + k];
  }
  sum_rows(rows_, {chirp.real, chirp.size}, table.extra.stride(), waves.rows[first]);
  sum_rows(rows_, {chirp.imaginary, chirp.size}, table.extra.stride(), waves.rows[first + 1]);

  const binary_wave::Products own = own_products(table, chirp);
  waves.gram[first][first] = own.cc;
  waves.gram[first][first + 1] = own.cs;
  waves.gram[first + 1][first + 1] = own.ss;
}

bool NoisyProducts::set_earth_term(std::size_t pulsar, std::size_t earth, FourWaves& waves) {
  set_two_waves(pulsar, earth_.expansions[earth], 0, waves);
  return earth_.expansions[earth].size > 0;
}

bool NoisyProducts::set_pulsar_term(std::size_t pulsar, std::size_t earth,
                                    const binary_wave::Chirp& chirp, FourWaves& waves) {
  pulsar_.chirps.assign(1, scale_chirp(chirp, *tables_->array));
  pulsar_.expand(*tables_, chebyshev_);
  const binary_wave::Expansion& term = pulsar_.expansions.front();
  set_two_waves(pulsar, term, 2, waves);
  cross_products(tables_->grams[pulsar], earth_.expansions[earth], term, waves);
  return term.size > 0;
}

void NoisyProducts::first_stage(const RowMatrix& factor, const FourWaves& waves,
                                FourWaves& condensed) {
  integrate_columns(factor, tables_->extra_columns - common_columns_, waves, scratch_, condensed);
}

Fit NoisyProducts::second_stage(const NoiseFactors& noise, const FourWaves& condensed) {
  const bool knows_signal = !noise.known_signal.empty();
  if (knows_signal) {
    corner_ = condensed;
    for (std::size_t k = 0; k < 4; ++k) {
      corner_.rows[k][common_columns_] -=
          dot_product(corner_.rows[k], noise.known_signal.data(), common_columns_);
    }
  }
  integrate_columns(noise.second, common_columns_, knows_signal ? corner_ : condensed, scratch_,
                    last_column_);
  return Fit(last_column_);
}

void NoisyProducts::compute(std::size_t pulsar, std::span<const binary_wave::Request> requests,
                            std::span<binary_wave::Products> results) {
  FourWaves condensed = no_condensed_waves();
  for (std::size_t k = 0; k < requests.size(); ++k) {
    const binary_wave::Request& request = requests[k];
    FourWaves waves = no_waves();
    const bool is_held = set_earth_term(pulsar, request.earth, waves) &&
                         (!request.pulsar_chirp ||
                          set_pulsar_term(pulsar, request.earth, *request.pulsar_chirp, waves));
    first_stage(factors[pulsar].first, waves, condensed);
    results[k] = second_stage(factors[pulsar], condensed).products(request.earth_factor);
    results[k].earth = is_held ? results[k].earth : std::nan("");
  }
}

}  // namespace ptnest::pulsar::joint_search
