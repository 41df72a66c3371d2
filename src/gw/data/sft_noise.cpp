#include "gw/data/sft_noise.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <optional>

#include "gw/data/count_lesser.hpp"

namespace ptnest::gw {
namespace {

/// A set of ranks, in which the neighbours of a rank are quick to find.
class RankSet {
 public:
  explicit RankSet(std::size_t size) : words_(size / 64 + 1) {}

  void toggle(std::size_t rank) { words_[rank / 64] ^= std::uint64_t{1} << (rank % 64); }

  /// The member that has so many others below it. There must be one.
  std::size_t member_above(std::size_t others) const {
    std::size_t index = 0;
    for (; others >= static_cast<std::size_t>(std::popcount(words_[index])); ++index) {
      others -= std::popcount(words_[index]);
    }
    std::uint64_t word = words_[index];
    for (; others > 0; --others) {
      word &= word - 1;
    }
    return 64 * index + std::countr_zero(word);
  }

  /// The lowest member that is at least `rank`. There must be one.
  std::size_t first_from(std::size_t rank) const {
    while (words_[rank / 64] >> (rank % 64) == 0) {
      rank = (rank | 63U) + 1;
    }
    return rank + std::countr_zero(words_[rank / 64] >> (rank % 64));
  }

  /// The highest member that is at most `rank`. There must be one.
  std::size_t last_up_to(std::size_t rank) const {
    while (words_[rank / 64] << (63 - rank % 64) == 0) {
      rank -= rank % 64 + 1;
    }
    return rank - std::countl_zero(words_[rank / 64] << (63 - rank % 64));
  }

 private:
  std::vector<std::uint64_t> words_;
};

constexpr std::uint64_t index_bits = 0xffffffff;

}  // namespace

RunningNoise::RunningNoise(std::size_t window) : window_(window) {
  for (std::size_t rank = window / 2 + 1; rank <= window; ++rank) {
    median_bias_ += 1.0 / static_cast<double>(rank);
  }
}

/// The upper half of a positive double orders it to one part in a million, which leaves the lower
/// half for its index.
void RunningNoise::rank_squares() {
  constexpr std::size_t most_worth_counting = 400;
  sorted_.resize(squares_.size());
  ranks_.resize(squares_.size());
  if (squares_.size() <= most_worth_counting) {
    rank_by_counting();
  } else {
    rank_by_digits();
  }
}

void RunningNoise::rank_by_counting() {
  constexpr std::uint64_t vacant = ~std::uint64_t{0};
  upper_halves_.resize(squares_.size());
  std::ranges::transform(squares_, upper_halves_.begin(), [](double square) {
    return static_cast<std::int32_t>(std::bit_cast<std::uint64_t>(square) >> 32);
  });
  count_lesser(upper_halves_, lesser_);

  std::ranges::fill(sorted_, vacant);
  for (std::size_t i = 0; i < squares_.size(); ++i) {
    ranks_[i] = static_cast<std::size_t>(lesser_[i]);
    while (sorted_[ranks_[i]] != vacant) {
      ++ranks_[i];
    }
    sorted_[ranks_[i]] = i;
  }
}

/// A radix sort, which has no branches to mispredict.
void RunningNoise::rank_by_digits() {
  spare_.resize(squares_.size());
  std::array<std::array<std::uint32_t, 256>, 4> places{};
  const auto digit = [](std::uint64_t key, std::size_t pass) {
    return static_cast<std::uint8_t>(key >> (32 + 8 * pass));
  };

  for (std::size_t i = 0; i < squares_.size(); ++i) {
    sorted_[i] = (std::bit_cast<std::uint64_t>(squares_[i]) & ~index_bits) | i;
    for (std::size_t pass = 0; pass < places.size(); ++pass) {
      ++places[pass][digit(sorted_[i], pass)];
    }
  }
  for (std::size_t pass = 0; pass < places.size(); ++pass) {
    std::exclusive_scan(places[pass].begin(), places[pass].end(), places[pass].begin(), 0U);
    for (const std::uint64_t key : sorted_) {
      spare_[places[pass][digit(key, pass)]++] = key;
    }
    sorted_.swap(spare_);
  }

  for (std::size_t rank = 0; rank < sorted_.size(); ++rank) {
    ranks_[sorted_[rank] & index_bits] = rank;
  }
}

std::span<const double> RunningNoise::power(std::span<const std::complex<float>> bins) {
  squares_.resize(bins.size());
  std::transform(bins.begin(), bins.end(), squares_.begin(), [](std::complex<double> bin) {
    return bin.real() * bin.real() + bin.imag() * bin.imag();
  });
  rank_squares();

  const std::size_t half = window_ / 2;
  RankSet held(bins.size());
  for (std::size_t i = 0; i < window_; ++i) {
    held.toggle(ranks_[i]);
  }
  std::size_t median = held.member_above(half);

  const auto noise = [&] { return squares_[sorted_[median] & index_bits] / median_bias_; };
  power_.assign(bins.size(), noise());
  for (std::size_t i = window_; i < bins.size(); ++i) {
    const std::size_t entering = ranks_[i];
    const std::size_t leaving = ranks_[i - window_];
    held.toggle(entering);
    held.toggle(leaving);

    if (entering < median && leaving >= median) {
      median = held.last_up_to(median - 1);
    } else if (entering > median && leaving <= median) {
      median = held.first_from(median + 1);
    }
    power_[i - half] = noise();
  }
  std::ranges::fill(std::span(power_).last(half), noise());
  return power_;
}

void NoiseFloor::find_zeros(std::span<const std::complex<float>> bins) {
  present_.resize(bins.size());
  std::iota(present_.begin(), present_.end(), 0);
  std::erase_if(present_, [&](std::size_t bin) { return bins[bin] == 0.0F; });
  power_.assign(bins.size(), 0.0);
}

bool NoiseFloor::has_zero(std::size_t first, std::size_t count) const {
  const auto held =
      std::ranges::lower_bound(present_, first + count) - std::ranges::lower_bound(present_, first);
  return static_cast<std::size_t>(held) < count;
}

void NoiseFloor::measure(std::span<const std::complex<float>> bins) {
  if (present_.size() < bins.size()) {
    kept_.resize(present_.size());
    std::ranges::transform(present_, kept_.begin(), [&](std::size_t bin) { return bins[bin]; });
    bins = kept_;
  }

  const std::size_t window = std::min(window_, bins.size() - (1 - bins.size() % 2));
  std::optional<RunningNoise> shorter;
  const std::span<const double> medians =
      window == window_ ? running_.power(bins) : shorter.emplace(window).power(bins);
  for (std::size_t i = 0; i < present_.size(); ++i) {
    power_[present_[i]] = medians[i];
  }

  const std::span<const double> inner = medians.subspan(window / 2, medians.size() - window + 1);
  mean_ = std::accumulate(inner.begin(), inner.end(), 0.0) / static_cast<double>(inner.size());
}

void NoiseFloor::assume(double power) {
  std::ranges::fill(power_, power);
  mean_ = power;
}

}  // namespace ptnest::gw
