#include "engine/parallel/call_farm.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "engine/parallel/handle.hpp"
#include "engine/parallel/loan.hpp"

namespace ptnest {
namespace {

/// A piece need not be shorter than this, which is several times what its messages take.
constexpr double farm_piece_seconds = 1e-3;

// Of an even share. The coordinator's is the smaller, so that it is free when the answers come.
constexpr double helpers_first_share = 0.8;
constexpr double coordinators_share = 0.7;

// The samplers make their own CallPools, and know nothing of how ranks are arranged.
thread_local CallFarm* open_farm = nullptr;

}  // namespace

CallFarm::CallFarm(Model& model, Ranks ranks)
    : model_(&model),
      own_(model, farm_piece_seconds),
      ranks_(std::move(ranks)),
      loans_(ranks_.size()) {}

CallFarm::Opening::Opening(CallFarm& farm) : outer_(std::exchange(open_farm, &farm)) {}

CallFarm::Opening::~Opening() {
  open_farm = outer_;
}

CallFarm* CallFarm::open_for(const Model& model) {
  return open_farm != nullptr && open_farm->model_ == &model ? open_farm : nullptr;
}

void CallFarm::lend(std::size_t helper, std::size_t count) {
  count = std::min(count, waiting_values_.size());
  if (count == 0) {
    return;
  }
  const auto lent = waiting_points_.first(count * own_.width());
  ranks_.handle()->mail.send(helper, Topic::loan, std::vector(lent.begin(), lent.end()));
  loans_[helper] = waiting_values_.first(count);
  ++open_loans_;
  waiting_points_ = waiting_points_.subspan(lent.size());
  waiting_values_ = waiting_values_.subspan(count);
}

/// Half of an even share of what is left, so that all ranks end together.
std::size_t CallFarm::next_piece() {
  return std::max(waiting_values_.size() / (2 * ranks_.size()), own_.sizes().next());
}

void CallFarm::take_answers() {
  Mailbox& mail = ranks_.handle()->mail;
  while (const std::optional<Letter> answer = mail.take(Topic::answer)) {
    std::ranges::copy(answer->values, loans_[answer->from].begin());
    --open_loans_;
    lend(answer->from, next_piece());
  }
  mail.flush();
}

/// The coordinator's own calls, between which it deals out more.
void CallFarm::work_on(std::size_t count) {
  while (count > 0 && !waiting_values_.empty()) {
    const std::size_t done = own_.evaluate_some(
        waiting_points_, waiting_values_.first(std::min(count, waiting_values_.size())));
    waiting_points_ = waiting_points_.subspan(done * own_.width());
    waiting_values_ = waiting_values_.subspan(done);
    count -= done;
    ranks_.handle()->mail.fetch_arrived();
    take_answers();
  }
}

void CallFarm::evaluate(std::span<const double> points, std::span<double> values) {
  waiting_points_ = points;
  waiting_values_ = values;
  const double even = static_cast<double>(values.size()) / ranks_.size();
  const auto first = std::max<std::size_t>(helpers_first_share * even, 1);
  for (std::size_t helper = 1; helper < ranks_.size(); ++helper) {
    lend(helper, first);
  }

  Mailbox& mail = ranks_.handle()->mail;
  mail.flush();
  work_on(waiting_values_.size() == 1 ? 1 : static_cast<std::size_t>(coordinators_share * even));
  while (open_loans_ > 0) {
    mail.fetch_next();
    take_answers();
  }
}

void CallFarm::dismiss(const std::vector<double>& tidings) {
  Mailbox& mail = ranks_.handle()->mail;
  const auto letter = std::make_shared<const std::vector<double>>(tidings);
  for (std::size_t helper = 1; helper < ranks_.size(); ++helper) {
    mail.send(helper, Topic::dismissal, letter);
  }
  mail.flush();
}

std::vector<double> CallFarm::serve() {
  Mailbox& mail = ranks_.handle()->mail;
  return mail.wait(0, Topic::dismissal, [&] {
    const bool has_answered = answer_loan(mail, own_);
    mail.flush();
    return has_answered;
  });
}

}  // namespace ptnest
