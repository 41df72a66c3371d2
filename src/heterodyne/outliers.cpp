#include "heterodyne/outliers.hpp"

#include <algorithm>
#include <cmath>

namespace ptnest::heterodyne {
namespace {

constexpr std::size_t fewest_samples = 20;

/// The median of |x| for a standard normal x.
constexpr double normal_deviation = 0.6744897501960817;

template <class Value>
double median_of(const std::vector<Sample>& samples, const Value& value) {
  std::vector<double> values(samples.size());
  std::ranges::transform(samples, values.begin(), value);
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

/// Tells whether one part of a sample is an outlier.
template <class Part>
auto outlier_test(const std::vector<Sample>& samples, double threshold, Part part) {
  const auto distance = [part, centre = median_of(samples, part)](const Sample& sample) {
    return std::abs(part(sample) - centre) / (sample.sigma > 0.0 ? sample.sigma : 1.0);
  };
  const double least = samples.front().sigma > 0.0 ? 1.0 : 0.0;
  const double limit = threshold * std::max(median_of(samples, distance) / normal_deviation, least);
  return [=](const Sample& sample) { return limit > 0.0 && distance(sample) > limit; };
}

}  // namespace

std::size_t remove_outliers(std::vector<Sample>& samples, double threshold) {
  if (samples.size() < fewest_samples) {
    return 0;
  }
  const auto in_real =
      outlier_test(samples, threshold, [](const Sample& sample) { return sample.value.real(); });
  const auto in_imaginary =
      outlier_test(samples, threshold, [](const Sample& sample) { return sample.value.imag(); });
  return std::erase_if(
      samples, [&](const Sample& sample) { return in_real(sample) || in_imaginary(sample); });
}

}  // namespace ptnest::heterodyne
