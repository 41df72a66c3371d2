#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/density/points.hpp"
#include "engine/parallel/call_pool.hpp"
#include "engine/priors/parameter_grid.hpp"
#include "engine/samplers/common/cube_map.hpp"
#include "ptnest/model.hpp"
#include "ptnest/ranks.hpp"

namespace ptnest {

/// A sampler's only way to the model. It maps points of the unit cube through the prior, calls the
/// likelihood in batches, and keeps count of the calls and of the values that are not numbers.
class Evaluator {
 public:
  explicit Evaluator(Model& model);

  const Model& model() const { return model_; }
  const CubeMap& cube_map() const { return map_; }

  /// Leaves the tails unstretched, for a model that moves through the cube by its prior's own map.
  void use_plain_map() { map_ = CubeMap(model_.prior(), false); }

  /// ln L of the first `log_likelihoods.size()` points. Excluded and invalid points get -inf.
  /// In a prior's far tails it includes the weight of the cube_map().
  void evaluate(const Points& points, std::span<double> log_likelihoods);

  /// As Model::log_likelihood_gradient(), and counted.
  double evaluate_gradient(ConstPoint parameters, Point slopes) {
    return count_call(pool_.evaluate_gradient(parameters, slopes), parameters);
  }

  /// Count calls that reached the model by another way. A value that is not a number becomes -inf.
  void count_calls(double calls) { new_calls_ += calls; }
  double count_call(double log_likelihood, ConstPoint parameters);

  /// Every rank calls it once it has made its calls, with all that the ranks have to tell each
  /// other. It takes on the calls of those that are still busy, and adds up the ranks' counts.
  void synchronise(const Ranks& ranks, PackedExchange exchange = {});

  /// Over all ranks, up to the last synchronise().
  std::uint64_t calls() const { return static_cast<std::uint64_t>(calls_); }

  Record save() const;
  void restore(const Record& state);

  /// The parameters of points of the cube that the prior allows.
  Points parameters_of(const Points& points) const;

  /// A result with the parameters, the noise evidence, the calls and any warning about NaN.
  Result start_result() const;

  /// The last step of every result, whose samples lie at `positions`: it takes the cube's weights
  /// out of the likelihoods, adds the error of the prior's normalisation, and warns of numerical
  /// edges.
  void finish_result(const Points& positions, Result& result) const;

  /// Throws the InputError that says that none of `draws` from the prior was allowed.
  [[noreturn]] void fail_all_excluded(double draws) const;

 private:
  void evaluate_batch(const Points& points, std::size_t first, std::span<double> log_likelihoods);
  void note_example(ConstPoint parameters);
  std::string invalid_values_note() const;

  Model& model_;
  CubeMap map_;
  ParameterGrid grid_;
  CallPool pool_;
  double calls_ = 0.0;
  double invalid_ = 0.0;
  double new_calls_ = 0.0;
  double new_invalid_ = 0.0;
  std::vector<double> example_;

  std::vector<double> parameters_;
  std::vector<double> values_;
  std::vector<double> log_weights_;
  std::vector<std::size_t> allowed_;
};

}  // namespace ptnest
