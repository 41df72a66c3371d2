#pragma once

#include <optional>

#include "engine/samplers/tempering/cold_chains.hpp"
#include "engine/samplers/tempering/evidence.hpp"
#include "ptnest/tempering.hpp"

namespace ptnest::tempering {

/// The run proper, on a frozen ladder with frozen moves: it gathers samples and sums until the
/// chains have mixed and the targets are met.
class Production {
 public:
  Production(const Ladder& ladder, const TemperingOptions& options, std::size_t moves);

  bool finished() const { return fraction_done_ >= 1.0 || sums_.sweeps() >= last_sweep_; }
  void advance(Ladder& ladder, const Step& step);

  std::size_t sweeps() const { return sums_.sweeps(); }
  Batch samples() const { return chains_.samples(skipped_sweeps()); }
  std::optional<double> log_evidence() const;

  /// The sweeps that the run will have made when it ends, as of the last check if there was one.
  std::optional<double> forecast() const;

  /// Whether the last step's check found the chains slow, and the run far from its end.
  bool is_slow() const { return is_slow_; }

  /// Whether, at its present pace, the run will give up before it meets its goals.
  bool is_falling_short() const;

  /// Needs 16 sweeps. `highest_log_likelihood` is the best that was seen, beyond β = 1 too.
  Result result(const Ladder& ladder, const Repertoire& repertoire, const Evaluator& evaluator,
                double highest_log_likelihood) const;

  Record save() const;
  void restore(const Ladder& ladder, const Record& state);

 private:
  std::size_t skipped_sweeps() const;
  void check_goals(const Ladder& ladder, const Repertoire& repertoire);

  double target_samples_;
  double target_error_;
  bool fixed_length_;
  std::size_t last_sweep_;

  EvidenceSums sums_;
  ColdChains chains_;
  SwapTally swaps_;
  std::vector<double> cold_proposed_;
  std::vector<double> cold_accepted_;
  double fraction_done_ = 0.0;
  std::size_t checked_at_ = 0;
  bool is_slow_ = false;  // It lasts only to the next step, so it is not saved.
};

}  // namespace ptnest::tempering
