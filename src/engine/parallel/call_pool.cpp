#include "engine/parallel/call_pool.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "engine/base/stopwatch.hpp"
#include "engine/parallel/call_farm.hpp"
#include "engine/parallel/handle.hpp"
#include "engine/parallel/loan.hpp"

namespace ptnest {
namespace {

// A lone rank pauses only to see whether it should stop.
constexpr double piece_seconds_alone = 0.1;
constexpr double piece_seconds_in_group = 1e-3;

/// Several times what the messages of a loan take.
constexpr double seconds_worth_lending = 0.3e-3;

/// Where ranks must queue for a core, loans can take longer than calls. They then rest this long.
constexpr std::uint16_t resting_rounds = 50;

/// The ranks to which one offers itself in a round. Each gets as many offers.
constexpr std::size_t most_offers = 10;

}  // namespace

CallPool::CallPool(Model& model) : model_(&model), own_(model, piece_seconds_alone) {}

std::size_t CallPool::best_batch() const {
  constexpr std::size_t most_for_a_farm = 1 << 16;
  return CallFarm::open_for(*model_) != nullptr ? most_for_a_farm : PieceSize::largest;
}

void CallPool::evaluate(std::span<const double> points, std::span<double> values) {
  if (CallFarm* const farm = CallFarm::open_for(*model_)) {
    farm->evaluate(points, values);
    return;
  }
  widest_batch_ = std::max(widest_batch_, values.size());
  if (!lends_) {
    own_.evaluate(points, values);
    return;
  }

  Mailbox& mail = ranks_.handle()->mail;
  const Stopwatch whole;
  double own_seconds = 0.0;
  while (!values.empty()) {
    mail.fetch_arrived();
    read_mail();
    values = values.first(lend(points, values));

    const Stopwatch piece;
    const std::size_t done = own_.evaluate_some(points, values);
    own_seconds += piece.seconds();
    points = points.subspan(done * own_.width());
    values = values.subspan(done);
  }
  while (!loans_.empty()) {
    mail.fetch_next();
    read_mail();
  }
  excess_seconds_ += static_cast<float>(whole.seconds() - 2.0 * own_seconds);
}

/// A helper stays until this rank has finished, unless there are more than a batch can use.
void CallPool::read_mail() {
  Mailbox& mail = ranks_.handle()->mail;
  while (const std::optional<Letter> answer = mail.take(Topic::answer)) {
    const auto loan = std::ranges::find(loans_, answer->from, &Loan::helper);
    std::ranges::copy(answer->values, loan->values.begin());
    loans_.erase(loan);
    free_helpers_.push_back(answer->from);
  }
  while (const std::optional<Letter> offer = mail.take(Topic::offer)) {
    if (free_helpers_.size() + loans_.size() + 1 < widest_batch_) {
      free_helpers_.push_back(offer->from);
    } else {
      mail.send(offer->from, Topic::refusal);
    }
  }
}

/// Lends the last points, and returns how many are left. A loan cannot be passed on, so it is well
/// below an even share.
std::size_t CallPool::lend(std::span<const double> points, std::span<double> values) {
  Mailbox& mail = ranks_.handle()->mail;
  const std::size_t piece = own_.sizes().next();
  const std::size_t workers = 1 + free_helpers_.size() + loans_.size();
  const std::size_t usual = std::max(piece, values.size() / (2 * workers));

  std::size_t left = values.size();
  for (; !free_helpers_.empty() && left > piece; free_helpers_.pop_back()) {
    const std::size_t count = std::min(usual, left - piece);
    left -= count;
    const auto lent = points.subspan(left * own_.width(), count * own_.width());
    mail.send(free_helpers_.back(), Topic::loan, std::vector(lent.begin(), lent.end()));
    loans_.push_back({free_helpers_.back(), values.subspan(left, count)});
  }
  mail.flush();
  return left;
}

bool CallPool::refuse_offer() {
  Mailbox& mail = ranks_.handle()->mail;
  const std::optional<Letter> offer = mail.take(Topic::offer);
  if (offer) {
    mail.send(offer->from, Topic::refusal);
  }
  return offer.has_value();
}

bool CallPool::work_on_loan() {
  return answer_loan(ranks_.handle()->mail, own_);
}

// Every offer ends in a refusal, and each rank waits for its last. So no letter outlives the round.
void CallPool::help_until_all_finish() {
  Mailbox& mail = ranks_.handle()->mail;
  for (const std::size_t helper : std::exchange(free_helpers_, {})) {
    mail.send(helper, Topic::refusal);
  }

  const std::size_t others = ranks_.size() - 1;
  const std::size_t offers = std::min(others, most_offers);
  std::size_t made = 0;
  std::optional<std::size_t> offered_to;
  const auto offer_anew = [&] {
    if (made == offers || (offered_to && !mail.take(Topic::refusal))) {
      return false;
    }
    offered_to =
        (ranks_.rank() + 1 + (rounds_ + made++ * others / offers) % others) % ranks_.size();
    mail.send(*offered_to, Topic::offer);
    return true;
  };

  offer_anew();
  PackedExchange().run(ranks_, [&] { return refuse_offer() || work_on_loan() || offer_anew(); });
  mail.wait(offered_to.value(), Topic::refusal, [&] { return refuse_offer(); });
}

void CallPool::finish_round(const Ranks& ranks, PackedExchange exchange) {
  if (ranks.size() == 1) {
    return;
  }
  ranks_ = ranks;
  own_.sizes().aim_at(piece_seconds_in_group);
  if (lends_) {
    help_until_all_finish();
  }

  const bool could_lend = widest_batch_ > 1 && own_.sizes().call_seconds() >= seconds_worth_lending;
  double lenders = could_lend ? 1.0 : 0.0;
  double excess_microseconds = std::round(1e6 * std::exchange(excess_seconds_, 0.0F));
  exchange.add(lenders).add(excess_microseconds).run(ranks_, [&] {
    return lends_ && refuse_offer();
  });

  if (excess_microseconds > 0.0) {
    rounds_of_rest_ = resting_rounds;
  } else if (rounds_of_rest_ > 0) {
    --rounds_of_rest_;
  }
  lends_ = lenders > 0.0 && rounds_of_rest_ == 0;
  widest_batch_ = 0;
  ++rounds_;
}

}  // namespace ptnest
