#pragma once

#include <exception>
#include <functional>
#include <stdexcept>
#include <string>

#include "ptnest/ranks.hpp"

namespace ptnest::python {

/// Python code failed on another rank.
class RankError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Holds back a Python exception until the end of a step. Raised at once, it would leave the other
/// ranks waiting in an exchange that this one never joins.
class FailureTrap {
 public:
  /// With one rank, nothing is held back.
  explicit FailureTrap(Ranks ranks = {}) : ranks_(std::move(ranks)) {}

  /// Runs Python code, unless some has failed before. Returns whether it ran to its end.
  bool attempt(const std::function<void()>& action);

  /// Called by all ranks. If any holds an exception, that one raises it, and the others raise
  /// RankError, or KeyboardInterrupt if that is what it was.
  void release();

  const Ranks& ranks() const { return ranks_; }

 private:
  Ranks ranks_;
  std::exception_ptr held_;
  std::string description_;
};

}  // namespace ptnest::python
