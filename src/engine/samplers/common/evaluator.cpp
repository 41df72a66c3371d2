#include "engine/samplers/common/evaluator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "engine/base/warning.hpp"
#include "engine/numerics/rounding.hpp"
#include "engine/samplers/common/prior_corrections.hpp"
#include "ptnest/error.hpp"

namespace ptnest {
namespace {

ParameterGrid grid_of(const Model& model) {
  const auto* const gridded = dynamic_cast<const SampledOnGrid*>(&model);
  return gridded != nullptr ? gridded->grid() : ParameterGrid();
}

}  // namespace

Evaluator::Evaluator(Model& model)
    : model_(model), map_(model.prior()), grid_(grid_of(model)), pool_(model) {}

void Evaluator::evaluate(const Points& points, std::span<double> log_likelihoods) {
  const std::size_t batch_points = std::min(pool_.best_batch(), log_likelihoods.size());
  if (batch_points > values_.size()) {
    parameters_.resize(batch_points * model_.prior().size());
    values_.resize(batch_points);
    log_weights_.resize(batch_points);
  }
  for (std::size_t first = 0; first < log_likelihoods.size(); first += batch_points) {
    const std::size_t count = std::min(batch_points, log_likelihoods.size() - first);
    evaluate_batch(points, first, log_likelihoods.subspan(first, count));
  }
}

void Evaluator::evaluate_batch(const Points& points, std::size_t first,
                               std::span<double> log_likelihoods) {
  const std::size_t width = model_.prior().size();
  const auto row = [&](std::size_t index) {
    return Point(parameters_).subspan(index * width, width);
  };

  allowed_.clear();
  for (std::size_t i = 0; i < log_likelihoods.size(); ++i) {
    log_likelihoods[i] = -infinity;
    log_weights_[allowed_.size()] = map_.map(points[first + i], row(allowed_.size()));
    if (log_weights_[allowed_.size()] > -infinity) {
      grid_.snap(row(allowed_.size()));
      allowed_.push_back(i);
    }
  }
  if (allowed_.empty()) {
    return;
  }

  pool_.evaluate(std::span(parameters_).first(allowed_.size() * width),
                 std::span(values_).first(allowed_.size()));
  new_calls_ += allowed_.size();

  for (std::size_t i = 0; i < allowed_.size(); ++i) {
    if (values_[i] < infinity) {
      log_likelihoods[allowed_[i]] = values_[i] + log_weights_[i];
    } else {
      ++new_invalid_;
      note_example(row(i));
    }
  }
}

double Evaluator::count_call(double log_likelihood, ConstPoint parameters) {
  ++new_calls_;
  if (log_likelihood < infinity) {
    return log_likelihood;
  }
  ++new_invalid_;
  note_example(parameters);
  return -infinity;
}

// Keeping the least point, not the first, makes the example the same on any number of ranks.
void Evaluator::note_example(ConstPoint parameters) {
  if (example_.empty() || std::lexicographical_compare(parameters.begin(), parameters.end(),
                                                       example_.begin(), example_.end())) {
    example_.assign(parameters.begin(), parameters.end());
  }
}

void Evaluator::synchronise(const Ranks& ranks, PackedExchange exchange) {
  std::array counts = {new_calls_, new_invalid_};
  std::vector<double> examples = new_invalid_ > 0.0 ? example_ : std::vector<double>();
  pool_.finish_round(ranks, std::move(exchange.add(counts).join(examples)));
  calls_ += counts[0];
  invalid_ += counts[1];
  new_calls_ = 0.0;
  new_invalid_ = 0.0;

  const std::size_t width = model_.prior().size();
  for (std::size_t start = 0; start < examples.size(); start += width) {
    note_example(ConstPoint(examples).subspan(start, width));
  }
}

Record Evaluator::save() const {
  Record state;
  state.set("calls", calls_);
  state.set("invalid", invalid_);
  state.set("example", example_);
  state.set("stretches_tails", map_.stretches() ? 1.0 : 0.0);
  state.set("is_on_grid", grid_.empty() ? 0.0 : 1.0);
  return state;
}

void Evaluator::restore(const Record& state) {
  calls_ = state.number("calls");
  invalid_ = state.number("invalid");
  example_ = state.numbers("example");

  // A run of format version 1 goes on with the map that it began with.
  map_ =
      CubeMap(model_.prior(), state.has("stretches_tails") && state.count("stretches_tails") != 0);
  const bool is_on_grid = state.has("is_on_grid") && state.count("is_on_grid") != 0;
  grid_ = is_on_grid ? grid_of(model_) : ParameterGrid();
}

Points Evaluator::parameters_of(const Points& points) const {
  Points parameters(model_.prior().size(), points.size());
  for (std::size_t row = 0; row < points.size(); ++row) {
    map_.map(points[row], parameters[row]);
    grid_.snap(parameters[row]);
  }
  return parameters;
}

std::string Evaluator::invalid_values_note() const {
  std::string point;
  for (std::size_t i = 0; i < example_.size(); ++i) {
    point += fmt::format("{}{} = {}", i == 0 ? "" : ", ", model_.prior().parameters()[i].name,
                         example_[i]);
  }
  return fmt::format("The likelihood was NaN or +inf at {:.0f} of {:.0f} points, such as {}.",
                     invalid_, calls_, point);
}

Result Evaluator::start_result() const {
  Result result;
  result.parameters = model_.prior().parameters();
  result.samples.width = result.parameters.size();
  result.log_noise_evidence = model_.log_noise_evidence();
  result.likelihood_calls = calls();
  result.diagnostics.set("invalid_likelihoods", invalid_);
  if (invalid_ > 0.0) {
    warn(result, "invalid-likelihood",
         invalid_values_note() + " They were rejected. Mend the likelihood or narrow the prior.");
  }
  return result;
}

void Evaluator::finish_result(const Points& positions, Result& result) const {
  PriorCorrections(model_.prior(), map_, positions, result.samples).apply(result);
  warn_of_numerical_edges(model_.prior(), map_, positions, result);
  if (!grid_.empty()) {
    round_log_weights(result.samples.log_weight);
  }
}

void Evaluator::fail_all_excluded(double draws) const {
  throw InputError(fmt::format(
      "too few of {:.0f} draws from the prior have a finite likelihood; narrow the prior to where "
      "it is finite. {}",
      draws, invalid_ > 0.0 ? invalid_values_note() : ""));
}

}  // namespace ptnest
