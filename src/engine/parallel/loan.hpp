#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "engine/parallel/mailbox.hpp"
#include "engine/parallel/timed_calls.hpp"

namespace ptnest {

/// Evaluates the oldest loan of points that has come, and sends their values to the lender.
/// Returns whether there was one.
inline bool answer_loan(Mailbox& mail, TimedCalls& calls) {
  const std::optional<Letter> loan = mail.take(Topic::loan);
  if (loan) {
    std::vector<double> values(loan->values.size() / calls.width());
    calls.evaluate(loan->values, values);
    mail.send(loan->from, Topic::answer, std::move(values));
  }
  return loan.has_value();
}

}  // namespace ptnest
