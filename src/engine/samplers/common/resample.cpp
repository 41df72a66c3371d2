#include "engine/samplers/common/resample.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>

namespace ptnest {
namespace {

using Keyed = std::pair<std::uint64_t, std::size_t>;

/// A whole number that sorts as the value does. Adding zero makes -0 and 0 alike.
std::uint64_t ordered_bits(double value) {
  constexpr std::uint64_t sign = std::uint64_t{1} << 63;
  const auto bits = std::bit_cast<std::uint64_t>(value + 0.0);
  return (bits & sign) != 0 ? ~bits : bits | sign;
}

/// A radix sort of the keys' upper halves, which has no branches to mispredict, and then a plain
/// one of each run that they leave tied.
void sort_by_digits(std::vector<Keyed>& keyed) {
  std::vector<Keyed> spare(keyed.size());
  for (const int shift : {32, 40, 48, 56}) {
    const auto digit = [&](const Keyed& entry) { return (entry.first >> shift) & 0xffU; };
    std::array<std::size_t, 256> places{};
    for (const Keyed& entry : keyed) {
      ++places[digit(entry)];
    }
    std::exclusive_scan(places.begin(), places.end(), places.begin(), std::size_t{0});
    for (const Keyed& entry : keyed) {
      spare[places[digit(entry)]++] = entry;
    }
    keyed.swap(spare);
  }

  for (auto first = keyed.begin(); first != keyed.end();) {
    const auto last = std::find_if(first + 1, keyed.end(), [&](const Keyed& entry) {
      return entry.first >> 32 != first->first >> 32;
    });
    std::sort(std::exchange(first, last), last);
  }
}

}  // namespace

std::vector<std::size_t> resample(std::span<const double> log_weights, std::size_t count,
                                  double offset) {
  std::vector<std::size_t> chosen;
  chosen.reserve(count);
  double cumulative = 0.0;
  for (std::size_t index = 0; index < log_weights.size(); ++index) {
    cumulative += std::exp(log_weights[index]) * count;
    while (chosen.size() < count && chosen.size() + offset < cumulative) {
      chosen.push_back(index);
    }
  }

  // Rounding can leave the sum a hair short of the last tick.
  chosen.resize(count, chosen.empty() ? 0 : chosen.back());
  return chosen;
}

std::vector<std::size_t> sorted_order(std::span<const double> values) {
  constexpr std::size_t fewest_worth_digits = 512;
  std::vector<std::size_t> order(values.size());
  if (std::ranges::is_sorted(values)) {
    std::iota(order.begin(), order.end(), 0);
    return order;
  }

  std::vector<Keyed> keyed(values.size());
  for (std::size_t index = 0; index < values.size(); ++index) {
    keyed[index] = {ordered_bits(values[index]), index};
  }
  if (keyed.size() < fewest_worth_digits) {
    std::ranges::sort(keyed);
  } else {
    sort_by_digits(keyed);
  }
  std::transform(keyed.begin(), keyed.end(), order.begin(),
                 [](const auto& entry) { return entry.second; });
  return order;
}

std::vector<double> pick(std::span<const double> values, std::span<const std::size_t> indices) {
  std::vector<double> picked(indices.size());
  std::transform(indices.begin(), indices.end(), picked.begin(),
                 [&](std::size_t index) { return values[index]; });
  return picked;
}

}  // namespace ptnest
