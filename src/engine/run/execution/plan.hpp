#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "ptnest/model.hpp"
#include "ptnest/ranks.hpp"
#include "ptnest/sampler.hpp"

namespace ptnest {

/// All the sampling that one analysis needs: some independent runs of its model, and as many of the
/// model on each part of the data. Each of those is a unit, and the main model's come first.
struct Plan {
  struct Subject {
    std::string part_name;  ///< Empty for the main model.
    std::shared_ptr<Model> model;
  };

  std::vector<Subject> subjects;
  std::function<std::unique_ptr<Sampler>(Model&, RunKey, const Ranks&)> make_sampler;
  std::uint64_t seed = 0;
  std::size_t runs = 1;
  std::vector<std::string> warnings = {};  ///< From reading the inputs.

  /// A finished result of the same analysis, which these runs extend. They are numbered after its.
  std::shared_ptr<const Result> earlier = {};

  /// Whether the coordinator had better run a model's sampler alone, and deal out its calls.
  std::function<bool(const Model&)> suits_a_leader = [](const Model&) { return false; };

  std::size_t units() const { return subjects.size() * runs; }
  Model& model_of(std::size_t unit) const { return *subjects[unit / runs].model; }
  std::unique_ptr<Sampler> start(std::size_t unit, const Ranks& ranks) const;

  /// The analysis's result, from each unit's in order.
  Result combine(std::vector<Result> results) const;
};

}  // namespace ptnest
