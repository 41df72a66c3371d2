#include "engine/run/execution/led_sampler.hpp"

#include <utility>

#include "engine/parallel/call_farm.hpp"
#include "engine/store/record_bytes.hpp"
#include "engine/store/result_record.hpp"
#include "ptnest/error.hpp"

namespace ptnest {
namespace {

class LedSampler final : public Sampler {
 public:
  LedSampler(std::unique_ptr<Sampler> lone, Model& model, const Ranks& ranks)
      : lone_(std::move(lone)), ranks_(ranks), farm_(model, ranks) {}

  bool finished() const override { return result_ || lone_->finished(); }
  void step() override;
  Record save() const override { return lone_->save(); }
  Result result() const override { return result_ ? *result_ : lone_->result(); }
  std::optional<Result> result_so_far() const override { return lone_->result_so_far(); }

  Progress progress() const override {
    return ranks_.is_coordinator() ? lone_->progress() : Progress{"", calls_, {}, {}};
  }

  void restore(const Record& state) override {
    lone_->restore(state);
    calls_ = lone_->progress().likelihood_calls;
    result_.reset();
  }

 private:
  enum class Outcome { going, finished, refused };

  Outcome step_and_dismiss(std::string& news);

  std::unique_ptr<Sampler> lone_;
  Ranks ranks_;
  CallFarm farm_;
  std::uint64_t calls_ = 0;
  std::optional<Result> result_;
};

/// The `news` are the result, or the reason why the input was refused.
LedSampler::Outcome LedSampler::step_and_dismiss(std::string& news) {
  Outcome outcome = Outcome::going;
  try {
    const CallFarm::Opening opening(farm_);
    lone_->step();
    if (lone_->finished()) {
      news = encode_record(to_record(lone_->result()));
      outcome = Outcome::finished;
    }
  } catch (const InputError& error) {
    news = error.what();
    outcome = Outcome::refused;
  }
  farm_.dismiss(
      {static_cast<double>(outcome), static_cast<double>(lone_->progress().likelihood_calls)});
  return outcome;
}

void LedSampler::step() {
  std::string news;
  Outcome outcome = Outcome::going;
  if (ranks_.is_coordinator()) {
    outcome = step_and_dismiss(news);
  } else {
    const std::vector<double> tidings = farm_.serve();
    outcome = static_cast<Outcome>(tidings[0]);
    calls_ = static_cast<std::uint64_t>(tidings[1]);
  }

  if (outcome == Outcome::refused) {
    throw InputError(ranks_.broadcast(std::move(news)));
  }
  if (outcome == Outcome::finished) {
    result_ = result_from(decode_record(ranks_.broadcast(std::move(news))).value());
  }
}

}  // namespace

bool is_size_to_lead(const Ranks& ranks) {
  constexpr std::size_t fewest = 8;
  constexpr std::size_t most = 1024;
  return ranks.size() >= fewest && ranks.size() <= most;
}

std::unique_ptr<Sampler> lead(std::unique_ptr<Sampler> lone, Model& model, const Ranks& ranks) {
  return std::make_unique<LedSampler>(std::move(lone), model, ranks);
}

}  // namespace ptnest
