#include "series/chunks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "ptnest/error.hpp"
#include "series/change_points.hpp"
#include "series/running_median.hpp"

namespace ptnest {
namespace {

/// The sample variance of the real and imaginary parts taken together.
double pooled_variance(std::span<const std::complex<double>> noise) {
  double sum = 0.0;
  double squares = 0.0;
  for (const std::complex<double> value : noise) {
    sum += value.real() + value.imag();
    squares += value.real() * value.real() + value.imag() * value.imag();
  }
  const double count = 2.0 * noise.size();
  return (squares - sum * sum / count) / (count - 1.0);
}

/// The length of the first chunk of a stationary stretch: as long as is allowed, while leaving
/// enough for the last.
std::size_t first_length(std::size_t stretch, const ChunkLimits& limits) {
  if (limits.max_length == 0 || stretch <= limits.max_length || stretch / 2 < limits.min_length) {
    return stretch;
  }
  return std::clamp(limits.max_length, limits.min_length, stretch - limits.min_length);
}

}  // namespace

std::vector<Chunk> find_chunks(const Series& series, const ChunkLimits& limits,
                               const std::filesystem::path& source) {
  if (series.size() < limits.min_length) {
    throw InputError(source, fmt::format("has {} samples, but the shortest chunk needs {}",
                                         series.size(), limits.min_length));
  }
  const std::vector<std::complex<double>> noise = remove_running_median(series.values);

  std::vector<Chunk> chunks;
  std::size_t begin = 0;
  for (const std::size_t end : find_change_points(noise, limits.min_length)) {
    while (begin < end) {
      const std::size_t length = first_length(end - begin, limits);
      const double variance = pooled_variance(std::span(noise).subspan(begin, length));
      if (!std::isnormal(variance) || variance < 0.0) {
        throw InputError(source,
                         fmt::format("the samples from GPS {} to {} have no measurable "
                                     "noise; remove them if they stand for missing data",
                                     series.times[begin], series.times[begin + length - 1]));
      }
      chunks.push_back({begin, begin + length, variance});
      begin += length;
    }
  }
  return chunks;
}

}  // namespace ptnest
