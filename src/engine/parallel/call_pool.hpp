#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/parallel/packed_exchange.hpp"
#include "engine/parallel/timed_calls.hpp"

namespace ptnest {

/// The likelihood calls of a group of ranks. Each starts on its own slots. Once calls prove dear, a
/// rank that has finished offers itself to others in turn, and is lent points that they have
/// waiting. A value does not depend on who finds it, so timing changes no result.
class CallPool {
 public:
  explicit CallPool(Model& model);

  /// How many points to give evaluate() at once: enough to fill SIMD lanes and few enough to stay
  /// in the cache, unless a CallFarm is to divide them.
  std::size_t best_batch() const;

  /// As Model::log_likelihood(), for this rank's points.
  void evaluate(std::span<const double> points, std::span<double> values);

  double evaluate_gradient(std::span<const double> point, std::span<double> gradient) {
    return own_.evaluate_gradient(point, gradient);
  }

  /// Helps the others until all have finished their calls, and then runs the exchange.
  /// The ranks must be the same in every round.
  void finish_round(const Ranks& ranks, PackedExchange exchange = {});

 private:
  struct Loan {
    std::size_t helper;
    std::span<double> values;
  };

  // While this rank is busy.
  void read_mail();
  std::size_t lend(std::span<const double> points, std::span<double> values);

  // Once it has finished.
  void help_until_all_finish();
  bool refuse_offer();
  bool work_on_loan();

  const Model* model_;
  TimedCalls own_;
  Ranks ranks_;
  bool lends_ = false;  // The same on all ranks, as is the next.
  std::uint16_t rounds_of_rest_ = 0;
  float excess_seconds_ = 0.0F;  // This round's time for loans, less that for its own calls.
  std::size_t rounds_ = 0;
  std::size_t widest_batch_ = 0;  // Of this round.
  std::vector<std::size_t> free_helpers_;
  std::vector<Loan> loans_;
};

}  // namespace ptnest
