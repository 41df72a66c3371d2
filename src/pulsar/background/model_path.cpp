#include "pulsar/background/model_path.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <utility>

namespace ptnest::pulsar::background {
namespace {

constexpr std::size_t chain_count = 8;
constexpr std::size_t batch_length = 16;
constexpr std::size_t passes_between_samples = 6;
constexpr std::size_t calls_in_a_step = 128;

constexpr double least_overlap = 0.3;
constexpr std::size_t most_stages = 96;
constexpr std::size_t most_rounds = 640;

/// Far from the number of any of a sampler's runs.
constexpr std::uint64_t path_streams = std::uint64_t{1} << 60;

double variance_about_mean(const std::vector<double>& values) {
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / values.size();
  double squares = 0.0;
  for (const double value : values) {
    squares += (value - mean) * (value - mean);
  }
  return squares / std::max(values.size() - 1.0, 1.0);
}

std::vector<double> differences_of(const std::vector<double>& upper,
                                   const std::vector<double>& lower) {
  std::vector<double> differences(upper.size());
  std::ranges::transform(upper, lower, differences.begin(), std::minus());
  return differences;
}

}  // namespace

ModelPath::ModelPath(Likelihood& likelihood, Draws posterior, std::uint64_t seed, Ranks ranks)
    : likelihood_(likelihood),
      gibbs_(likelihood),
      seed_(seed),
      ranks_(std::move(ranks)),
      own_effective_samples_(posterior.effective) {
  const Processes& processes = likelihood.processes();
  own_places_ = places_in_cube(processes.prior, evenly_spaced(posterior.points, 256));

  const Spectrum& spectrum = processes.common.value();
  std::vector<double> variances(posterior.points.size());
  for (std::size_t mode = spectrum.modes(); mode-- > 0;) {
    std::ranges::transform(posterior.points, variances.begin(),
                           [&](const auto& point) { return spectrum.variance(point, mode); });
    std::ranges::sort(variances);
    high_variances_.insert(high_variances_.end(), 2, variances[9 * variances.size() / 10]);
  }

  const double place = processes.correlation == Correlation::uncorrelated ? 1.0 : 2.0;
  stages_[place].points = std::move(posterior.points);
  stages_[place].log_likelihoods[place] = std::move(posterior.log_likelihoods);
}

// A ceiling fades the common process smoothly. A factor would not, as the amplitude makes up for
// it.
Weakening ModelPath::weakening_at(double place) const {
  if (place >= 1.0) {
    return {place - 1.0};
  }

  Weakening weakening{0.0, high_variances_};
  for (double& ceiling : weakening.ceilings) {
    ceiling *= std::pow(place / (1.0 - place), 3);
  }
  return weakening;
}

/// Moves each chain on by one batch, and returns the places in the cube that it passed.
Rows ModelPath::advance(double place, Stage& stage) {
  const Weakening weakening = weakening_at(place);
  const std::uint64_t round = rounds_++;
  calls_ += chain_count * batch_length * passes_between_samples * gibbs_.calls_in_a_pass();
  if (!stage.helpers.empty()) {
    gibbs_.learn(stage.helpers);
  }
  const Rows paths = share_out(chain_count, ranks_, [&](std::size_t chain) {
    Random random({.seed = seed_, .run = path_streams, .round = round, .slot = chain});
    std::vector<double> unit = stage.chains[chain];
    std::vector<double> path;
    for (std::size_t k = 0; k < batch_length && !unit.empty(); ++k) {
      gibbs_.run(unit, passes_between_samples, weakening, random);
      path.insert(path.end(), unit.begin(), unit.end());
    }
    return path;
  });

  Rows passed;
  const std::size_t dimension = stage.chains.front().size();
  for (std::size_t chain = 0; chain < chain_count; ++chain) {
    for (std::size_t k = 0; k < batch_length; ++k) {
      const auto first = paths[chain].begin() + k * dimension;
      passed.emplace_back(first, first + dimension);
    }
    stage.chains[chain] = passed.back();
  }
  return passed;
}

/// Starts from the stage above. A first batch lets the chains settle, and joins the helpers.
void ModelPath::add_stage(double place) {
  const std::size_t dimension = likelihood_.processes().prior.dimension();
  Stage stage;
  stage.helpers = own_places_;
  stage.chains = stages_.upper_bound(place)->second.chains;
  for (std::size_t chain = stage.chains.size(); chain < chain_count; ++chain) {
    const std::size_t rows = own_places_.size() / std::max<std::size_t>(dimension, 1);
    const auto first = own_places_.begin() + chain * rows / chain_count * dimension;
    stage.chains.emplace_back(first, first + dimension);
  }

  for (const std::vector<double>& unit : advance(place, stage)) {
    stage.helpers.insert(stage.helpers.end(), unit.begin(), unit.end());
  }
  stages_[place] = std::move(stage);
  extend(place);
}

void ModelPath::extend(double place) {
  const Prior& prior = likelihood_.processes().prior;
  Stage& stage = stages_.at(place);
  for (const std::vector<double>& unit : advance(place, stage)) {
    prior.transform(unit, stage.points.emplace_back(prior.size()));
  }
}

/// Works out some of the stage's points under the model at a place. False if none was missing.
bool ModelPath::evaluate_more(Stage& stage, double place) {
  std::vector<double>& values = stage.log_likelihoods[place];
  const std::size_t known = values.size();
  const Weakening weakening = weakening_at(place);
  const bool is_one_point = likelihood_.processes().prior.dimension() == 0;

  const std::size_t count =
      std::min(stage.points.size() - known, is_one_point ? 1 : calls_in_a_step);
  if (count == 0) {
    return false;
  }
  for (const std::vector<double>& value : share_out(count, ranks_, [&](std::size_t k) {
         return std::vector{likelihood_.log_ratio(stage.points[known + k], weakening)};
       })) {
    values.push_back(value.front());
  }
  if (is_one_point) {
    values.resize(stage.points.size(), values.back());
  }
  calls_ += count;
  return true;
}

/// The same for the first bridge that lacks any value.
bool ModelPath::evaluate_more_from(double first_place) {
  auto lower = stages_.find(first_place);
  for (auto upper = std::next(lower); upper != stages_.end(); lower = upper++) {
    for (Stage* const stage : {&lower->second, &upper->second}) {
      if (evaluate_more(*stage, lower->first) || evaluate_more(*stage, upper->first)) {
        return true;
      }
    }
  }
  return false;
}

double ModelPath::effective_samples(const Stage& stage) const {
  return stage.chains.empty() ? own_effective_samples_ : 0.5 * stage.points.size();
}

double ModelPath::variance_of_mean(const Stage& stage, const std::vector<double>& terms) const {
  if (stage.chains.empty()) {
    return variance_about_mean(terms) / own_effective_samples_;
  }

  // Successive samples are alike, which shows in the scatter of the batches and of whole chains.
  std::vector<double> batches(terms.size() / batch_length);
  std::vector<double> chains(chain_count);
  for (std::size_t k = 0; k < terms.size(); ++k) {
    batches[k / batch_length] += terms[k] / batch_length;
    chains[k / batch_length % chain_count] += terms[k] * chain_count / terms.size();
  }
  return std::max({variance_about_mean(terms) / terms.size(),
                   variance_about_mean(batches) / batches.size(),
                   variance_about_mean(chains) / chain_count});
}

ModelPath::Estimate ModelPath::estimate_from(double first_place) {
  Estimate estimate;
  auto lower = stages_.find(first_place);
  std::vector<double> terms(lower->second.points.size());
  for (auto upper = std::next(lower); upper != stages_.end(); lower = upper++) {
    const auto differences_at = [&](const Stage& stage) {
      return differences_of(stage.log_likelihoods.at(upper->first),
                            stage.log_likelihoods.at(lower->first));
    };
    const std::vector<double> at_lower = differences_at(lower->second);
    const std::vector<double> at_upper = differences_at(upper->second);
    Bridge bridge(at_lower, at_upper,
                  effective_samples(upper->second) / effective_samples(lower->second));

    estimate.log_value += bridge.log_ratio;
    if (bridge.overlap < least_overlap) {
      estimate.gaps.push_back(0.5 * (lower->first + upper->first));
    }

    // A stage's samples serve the bridges on both of its sides.
    std::ranges::transform(terms, bridge.lower_terms, terms.begin(), std::plus());
    estimate.variances[lower->first] = variance_of_mean(lower->second, terms);
    terms = std::move(bridge.upper_terms);
  }
  estimate.variances[lower->first] = variance_of_mean(lower->second, terms);
  return estimate;
}

/// The model's own samples are many, and each new neighbour needs all of them worked out again. So
/// their first batch decides whether this neighbour is too far to be worth the rest.
bool ModelPath::first_batch_shows_a_gap() const {
  const auto& [own_place, own] = *stages_.rbegin();
  const auto& [next_place, next] = *std::next(stages_.rbegin());
  const auto begun = own.log_likelihoods.find(next_place);
  if (begun == own.log_likelihoods.end() || begun->second.size() != calls_in_a_step ||
      own.points.size() <= calls_in_a_step) {
    return false;
  }

  std::vector<double> first = own.log_likelihoods.at(own_place);
  first.resize(calls_in_a_step);
  const Bridge bridge(
      differences_of(next.log_likelihoods.at(own_place), next.log_likelihoods.at(next_place)),
      differences_of(first, begun->second), 1.0);
  return bridge.overlap < least_overlap;
}

std::optional<Evidence> ModelPath::work_towards(double place, double goal) {
  for (const double needed : {uncorrelated, place}) {
    if (!stages_.contains(needed)) {
      add_stage(needed);
      return std::nullopt;
    }
  }
  if (stages_.size() < most_stages && first_batch_shows_a_gap()) {
    add_stage(0.5 * (stages_.rbegin()->first + std::next(stages_.rbegin())->first));
    return std::nullopt;
  }
  if (evaluate_more_from(place)) {
    return std::nullopt;
  }

  Estimate estimate = estimate_from(place);
  const auto own = std::prev(estimate.variances.end());
  const double wanted = std::pow(goal_for(estimate.log_value, goal), 2);
  double variance = 0.0;
  for (const auto& part : estimate.variances) {
    variance += part.second;
  }

  const bool has_gaps = !estimate.gaps.empty();
  const bool may_add_stage = stages_.size() < most_stages;
  if ((!has_gaps && variance <= wanted) || rounds_ >= most_rounds || (has_gaps && !may_add_stage)) {
    return Evidence{estimate.log_value, has_gaps ? infinity : std::sqrt(variance)};
  }

  // The model's own samples cannot be added to. More at the next stage ask less of them, and once
  // those are as many, so does a nearer stage.
  const double next_place = std::prev(own)->first;
  const bool is_limited_by_own = own->second > 0.6 * wanted && own->second > 0.6 * variance;
  if (has_gaps) {
    add_stage(estimate.gaps.back());
  } else if (is_limited_by_own &&
             effective_samples(stages_.at(next_place)) < own_effective_samples_) {
    extend(next_place);
  } else if (is_limited_by_own && may_add_stage) {
    add_stage(0.5 * (next_place + own->first));
  } else {
    const auto gain = [&](const auto& part) {
      return part.second / stages_.at(part.first).points.size();
    };
    extend(std::ranges::max_element(estimate.variances.begin(), own, {}, gain)->first);
  }
  return std::nullopt;
}

const Rows& ModelPath::uncorrelated_points() {
  if (!stages_.contains(1.0)) {
    add_stage(1.0);
  }
  Stage& stage = stages_.at(1.0);
  while (!stage.chains.empty() && stage.points.size() < 2 * chain_count * batch_length) {
    extend(1.0);
  }
  return stage.points;
}

// The points of the model's own stage come from its posterior again.
Record ModelPath::save() const {
  Record state;
  std::vector<double> places;
  for (const auto& [place, stage] : stages_) {
    Record own;
    own.set("chains", flattened(stage.chains));
    own.set("chain_count", stage.chains.size());
    own.set("helpers", stage.helpers);
    own.set("points", stage.chains.empty() ? std::vector<double>() : flattened(stage.points));
    std::vector<double> others;
    for (const auto& [other, values] : stage.log_likelihoods) {
      own.set("values/" + std::to_string(others.size()), values);
      others.push_back(other);
    }
    own.set("others", std::move(others));
    state.set_section(std::to_string(places.size()), std::move(own));
    places.push_back(place);
  }
  state.set("places", std::move(places));
  state.set("rounds", rounds_);
  state.set("calls", calls_);
  return state;
}

void ModelPath::restore(const Record& state) {
  rounds_ = state.count("rounds");
  calls_ = state.count("calls");
  const std::vector<double>& places = state.numbers("places");
  for (std::size_t index = 0; index < places.size(); ++index) {
    const Record own = state.section(std::to_string(index));
    Stage& stage = stages_[places[index]];
    if (own.count("chain_count") > 0) {
      const std::vector<double>& points = own.numbers("points");
      stage.chains = rows_of(own.numbers("chains"), chain_count);
      stage.helpers = own.numbers("helpers");
      stage.points = rows_of(points, points.size() / likelihood_.processes().prior.size());
    }
    const std::vector<double>& others = own.numbers("others");
    for (std::size_t k = 0; k < others.size(); ++k) {
      stage.log_likelihoods[others[k]] = own.numbers("values/" + std::to_string(k));
    }
  }
}

}  // namespace ptnest::pulsar::background
