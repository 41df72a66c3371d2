#include "engine/samplers/common/scout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/base/warning.hpp"
#include "engine/numerics/log_sum.hpp"
#include "engine/samplers/common/exchange.hpp"
#include "engine/samplers/common/resample.hpp"

namespace ptnest {
namespace {

constexpr std::size_t fewest_starts = 500;
constexpr std::size_t climbs_in_first_wave = 2;
constexpr std::size_t climbs_in_wave = 6;
constexpr std::size_t most_climbs_at_once = 14;
constexpr std::size_t most_waves = 60;
constexpr std::size_t most_actions_in_step = 8;

/// The search ends after this many waves in a row, and one more for every fourth peak, that found
/// no peak within `log_relevance` of the greatest.
constexpr std::size_t barren_waves = 2;
constexpr double log_relevance = 6.0;

/// Beyond this many peaks, no more images are looked for.
constexpr std::size_t most_peaks_with_images = 150;
constexpr std::size_t most_symmetries = 32;

constexpr std::size_t samples_to_count = 1000;
constexpr double least_share_to_report = 0.03;

double usual_calls_of_climb(std::size_t dimension) {
  return (dimension + 3.0) * (dimension + 12.0);
}

std::vector<double> ranks_of(std::span<const double> values) {
  std::vector<double> ranks(values.size());
  double rank = 0.0;
  for (const std::size_t index : sorted_order(values)) {
    ranks[index] = rank++;
  }
  return ranks;
}

Points entered(const Terrain& terrain, Points points) {
  for (std::size_t row = 0; row < points.size(); ++row) {
    terrain.enter(points[row]);
  }
  return points;
}

std::string describe_place(ConstPoint values, const std::vector<Parameter>& parameters) {
  constexpr std::size_t most_named = 8;
  std::string text;
  std::size_t named = 0;
  for (std::size_t index = 0; index < values.size(); ++index) {
    if (!parameters[index].fixed() && named++ < most_named) {
      text += fmt::format("{}{} = {:.8g}", text.empty() ? "" : ", ", parameters[index].name,
                          values[index]);
    }
  }
  return named > most_named ? text + ", ..." : text;
}

std::vector<double> exchanged(const Peak& peak, const Exchange& exchange) {
  std::vector<double> place = peak.shape.centre();
  exchange.apply(place);
  return place;
}

/// Those that lead to a place as high as the peak, with a valley between. Without one, the peak is
/// a climb that ended short of a symmetric summit.
std::vector<Exchange> exchanges_to_copies(const Peak& peak, const std::vector<Exchange>& exchanges,
                                          const Terrain& terrain, const Round& round) {
  Points images(terrain.dimension());
  for (const Exchange& exchange : exchanges) {
    images.push_back(exchanged(peak, exchange));
  }
  const std::vector<double> heights = terrain.heights(images, round);

  std::vector<Exchange> symmetries;
  Points middles(terrain.dimension());
  for (std::size_t index = 0; index < exchanges.size(); ++index) {
    if (std::abs(heights[index] - peak.height) < 1e-3 && symmetries.size() < most_symmetries) {
      const Point image = images[index];
      std::ranges::transform(image, peak.shape.centre(), image.begin(),
                             [](double one, double other) { return 0.5 * (one + other); });
      symmetries.push_back(exchanges[index]);
      middles.push_back(image);
    }
  }

  const std::vector<double> between = terrain.heights(middles, round);
  std::vector<Exchange> kept;
  for (std::size_t index = 0; index < symmetries.size(); ++index) {
    if (between[index] < peak.height - 1.0) {
      kept.push_back(symmetries[index]);
    }
  }
  return kept;
}

}  // namespace

void Scout::start(const Batch& known, double most_calls) {
  starts_ = {Points(terrain_.dimension()), {}};
  calls_left_ = most_calls;
  add_starts(known);
}

void Scout::add_starts(const Batch& known) {
  for (std::size_t row = 0; row < known.size(); ++row) {
    if (known.log_likelihoods[row] > -infinity) {
      starts_.push_back(known.positions[row], known.log_likelihoods[row]);
    }
  }
}

/// How much higher each start ranks than the known peaks would have it. A point on the slopes of
/// another peak stands out so, even where it is far below them all.
std::vector<double> Scout::surprises() const {
  if (peaks_.empty()) {
    return starts_.log_likelihoods;
  }

  const Points places = entered(terrain_, starts_.positions);
  std::vector<double> expected(places.size(), -infinity);
  for (const Peak& peak : peaks_) {
    Points straightened = places;
    terrain_.straighten(peak.shape.centre(), starts_.positions, straightened);
    const double top = peak.height - terrain_.log_prior(peak.shape.centre());
    for (std::size_t row = 0; row < places.size(); ++row) {
      expected[row] =
          std::max(expected[row], top - 0.5 * peak.shape.distance_squared(straightened[row]));
    }
  }

  std::vector<double> excess = ranks_of(starts_.log_likelihoods);
  std::ranges::transform(excess, ranks_of(expected), excess.begin(), std::minus<>());
  return excess;
}

/// Half of a wave starts from the most surprising points, and half from any.
void Scout::launch_wave(const Round& round) {
  if (waves_ == 0 && starts_.size() < fewest_starts) {
    add_starts(round.draw_from_prior(fewest_starts));
  }
  const std::size_t count =
      std::min(waves_ == 0 ? climbs_in_first_wave : climbs_in_wave, starts_.size());
  ++waves_;

  std::vector<std::size_t> unused = sorted_order(surprises());
  Random random = round.common_stream();
  for (std::size_t index = 0; index < count; ++index) {
    const std::size_t choice = index % 2 == 0 ? unused.size() - 1 : random.index(unused.size());
    const std::size_t row = unused[choice];
    unused.erase(unused.begin() + static_cast<std::ptrdiff_t>(choice));

    std::vector<double> place(starts_.positions[row].begin(), starts_.positions[row].end());
    terrain_.enter(place);
    const double height = starts_.log_likelihoods[row] + terrain_.log_prior(place);
    climbs_.push_back({std::move(place), height});
  }
  starts_ = {starts_.positions.select(unused), pick(starts_.log_likelihoods, unused)};
}

bool Scout::is_known(ConstPoint place, double height) const {
  return std::ranges::any_of(peaks_, [&](const Peak& peak) {
    return height < peak.height + 1.0 && peak.core_holds(terrain_, place);
  });
}

void Scout::settle_highest_climb(const Round& round) {
  const auto highest = std::ranges::max_element(climbs_, {}, &Climb::height);
  Climb climb = std::move(*highest);
  climbs_.erase(highest);

  // The calls are spared for a summit that would not matter even if it were as wide as the prior.
  const double greatest =
      peaks_.empty() ? -infinity : std::ranges::max(peaks_, {}, &Peak::log_evidence).log_evidence;
  if (climb.steps == 0 || climb.height + 1.5 * terrain_.dimension() < greatest - log_relevance) {
    return;
  }
  peaks_.push_back(measure_peak(std::move(climb), terrain_, round));
  if (peaks_.back().log_evidence > greatest - log_relevance) {
    last_fruitful_wave_ = waves_;
  }
  if (peaks_.back().log_evidence > greatest - 0.5 * log_relevance) {
    add_images_of_last_peak(round);
  }
}

/// A model of like sources has a copy of each peak for every order of them, and climbs seldom find
/// them all.
void Scout::add_images_of_last_peak(const Round& round) {
  const Peak original = peaks_.back();
  std::vector<Exchange> exchanges = possible_exchanges(round.evaluator.model().prior());
  std::erase_if(exchanges, [&](const Exchange& exchange) {
    return peaks_.size() >= most_peaks_with_images ||
           is_known(exchanged(original, exchange), original.height);
  });
  calls_left_ += exchanges.size();  // They are not taken from the climbs.
  exchanges = exchanges_to_copies(original, exchanges, terrain_, round);

  for (std::size_t peak = peaks_.size() - 1; peak < peaks_.size(); ++peak) {
    for (const Exchange& exchange : exchanges) {
      if (peaks_.size() < most_peaks_with_images &&
          !is_known(exchanged(peaks_[peak], exchange), original.height)) {
        peaks_.push_back(
            {exchange.image_of(peaks_[peak].shape), original.height, original.log_evidence});
      }
    }
  }
}

bool Scout::is_owed_a_wave() const {
  return waves_ < last_fruitful_wave_ + barren_waves + peaks_.size() / 4 && waves_ < most_waves &&
         starts_.size() > 0 && calls_left_ > calls_to_measure_peak(terrain_.dimension());
}

/// A climb's steps follow one another, so many ranks are kept busy only by many climbs. Waves go
/// out together once a peak is known, if the calls will take all of their climbs to the top.
bool Scout::has_room_for_a_wave() const {
  const std::size_t climbs = climbs_.size() + climbs_in_wave;
  return !peaks_.empty() && climbs <= most_climbs_at_once &&
         calls_left_ > climbs * usual_calls_of_climb(terrain_.dimension());
}

/// Takes one kind of action, and returns whether it was a step of the climbs.
bool Scout::act(const Round& round) {
  const double calls_before = round.evaluator.calls();
  const double reserve = calls_to_measure_peak(terrain_.dimension());
  const bool launches = climbs_.empty() || (is_owed_a_wave() && has_room_for_a_wave());
  const bool climbs = !launches && calls_left_ > reserve &&
                      !std::ranges::max_element(climbs_, {}, &Climb::height)->has_ended();
  if (launches) {
    launch_wave(round);
  } else if (climbs) {
    advance_climbs(climbs_, terrain_, round);
  } else {
    settle_highest_climb(round);
  }
  std::erase_if(climbs_, [&](const Climb& climb) { return is_known(climb.place, climb.height); });

  calls_left_ -= round.evaluator.calls() - calls_before;
  finished_ = climbs_.empty() ? !is_owed_a_wave() : calls_left_ < -reserve;
  return climbs;
}

// Climbs draw no random numbers, so the action after them can have the round's.
void Scout::step(const Round& round) {
  for (std::size_t left = most_actions_in_step; left > 0 && act(round) && !finished_;) {
    --left;
  }
  if (finished_) {
    starts_ = {};
    climbs_.clear();
  }
}

Batch Scout::summit(std::size_t peak) const {
  const std::vector<double>& place = peaks_[peak].shape.centre();
  Batch top{Points(terrain_.dimension(), place), {peaks_[peak].height - terrain_.log_prior(place)}};
  terrain_.leave(top.positions[0]);
  return top;
}

void Scout::draw_near(std::size_t peak, Random& random, Point point) const {
  peaks_[peak].draw(random, point);
  terrain_.leave(point);
}

std::vector<MissedPeak> Scout::missed(const Points& positions, std::span<const double> log_weights,
                                      double log_evidence, double least_share) const {
  const Points places =
      entered(terrain_, positions.select(resample(log_weights, samples_to_count)));
  std::vector<MissedPeak> found;
  for (std::size_t index = 0; index < peaks_.size(); ++index) {
    const double log_share = peaks_[index].log_evidence - log_evidence;
    if (!(log_share > std::log(least_share)) || std::ranges::count(covered_, index) > 0) {
      continue;
    }
    double held = 0.0;
    for (std::size_t row = 0; row < places.size(); ++row) {
      held += peaks_[index].core_holds(terrain_, places[row]) ? 1.0 / places.size() : 0.0;
    }
    if (std::log(4.0 * held) < log_share) {
      found.push_back({index, log_share});
    }
  }
  std::ranges::stable_sort(found, std::greater<>(), &MissedPeak::log_share);
  return found;
}

void Scout::report(const Points& positions, const Evaluator& evaluator, std::string_view remedy,
                   Result& result) const {
  if (!finished_) {
    return;
  }
  result.diagnostics.set("scout/peaks", peaks_.size());

  // With few effective samples, a small peak may go unsampled by chance.
  const double least_share = std::max(least_share_to_report, 15.0 / result.effective_samples);
  const std::vector<MissedPeak> lost =
      missed(positions, result.samples.log_weight, result.bayes_factor.log_value, least_share);
  if (lost.empty()) {
    return;
  }

  const Points top = summit(lost.front().index).positions;
  const double log_share = lost.front().log_share;
  warn(result, "missed-peak",
       fmt::format("A missed peak: a climb found one at {} that the samples lack. It holds about "
                   "{:.0f}% of the posterior, and would raise ln Z by about {:.2f}. {}",
                   describe_place(evaluator.parameters_of(top)[0], result.parameters),
                   100.0 / (1.0 + std::exp(-log_share)), log_add(0.0, log_share), remedy));
}

Record Scout::save() const {
  Record state;
  state.set_section("starts", starts_.save());
  for (std::size_t index = 0; index < climbs_.size(); ++index) {
    state.set_section(fmt::format("climb/{}", index), climbs_[index].save());
  }
  for (std::size_t index = 0; index < peaks_.size(); ++index) {
    state.set_section(fmt::format("peak/{}", index), peaks_[index].save());
  }
  state.set("climbs", climbs_.size());
  state.set("peaks", peaks_.size());
  state.set("covered", covered_);
  state.set("calls_left", calls_left_);
  state.set("waves", waves_);
  state.set("last_fruitful_wave", last_fruitful_wave_);
  state.set("finished", finished_ ? 1.0 : 0.0);
  return state;
}

void Scout::restore(const Record& state) {
  starts_ = Batch::restore(terrain_.dimension(), state.section("starts"));
  climbs_.clear();
  for (std::size_t index = 0; index < state.count("climbs"); ++index) {
    climbs_.push_back(Climb::restore(state.section(fmt::format("climb/{}", index))));
  }
  peaks_.clear();
  for (std::size_t index = 0; index < state.count("peaks"); ++index) {
    peaks_.push_back(Peak::restore(state.section(fmt::format("peak/{}", index))));
  }
  covered_ = state.numbers("covered");
  calls_left_ = state.number("calls_left");
  waves_ = state.count("waves");
  last_fruitful_wave_ = state.count("last_fruitful_wave");
  finished_ = state.count("finished") != 0;
}

}  // namespace ptnest
