#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/parallel/timed_calls.hpp"
#include "ptnest/ranks.hpp"

namespace ptnest {

/// The coordinator deals out likelihood calls, in ever smaller pieces, to whichever rank is free.
/// The others do nothing else, so none repeats the sampler's work or waits for a rank in a call.
class CallFarm {
 public:
  CallFarm(Model& model, Ranks ranks);

  /// While it lives, the coordinator's CallPools of this model hand their points to the farm.
  class Opening {
   public:
    explicit Opening(CallFarm& farm);
    ~Opening();
    Opening(const Opening&) = delete;
    Opening& operator=(const Opening&) = delete;

   private:
    CallFarm* outer_;
  };

  /// The open farm of this thread, if it is that model's.
  static CallFarm* open_for(const Model& model);

  /// On the coordinator: as Model::log_likelihood().
  void evaluate(std::span<const double> points, std::span<double> values);

  /// On the coordinator: ends the others' serve(), which returns these `tidings`.
  void dismiss(const std::vector<double>& tidings);

  /// On the others: makes calls until they are dismissed.
  std::vector<double> serve();

 private:
  void lend(std::size_t helper, std::size_t count);
  void take_answers();
  void work_on(std::size_t count);
  std::size_t next_piece();

  const Model* model_;
  TimedCalls own_;
  Ranks ranks_;

  // Of the present batch: what no rank has yet, and where each helper's answer goes.
  std::span<const double> waiting_points_;
  std::span<double> waiting_values_;
  std::vector<std::span<double>> loans_;
  std::size_t open_loans_ = 0;
};

}  // namespace ptnest
