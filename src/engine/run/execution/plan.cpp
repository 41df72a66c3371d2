#include "engine/run/execution/plan.hpp"

#include <iterator>

#include "engine/base/warning.hpp"
#include "engine/posterior/derived.hpp"
#include "engine/run/execution/extension.hpp"
#include "engine/run/execution/led_sampler.hpp"
#include "engine/run/execution/single_point.hpp"
#include "ptnest/merge.hpp"

namespace ptnest {

std::unique_ptr<Sampler> Plan::start(std::size_t unit, const Ranks& ranks) const {
  const std::uint64_t subject = unit / runs;
  Model& model = model_of(unit);
  check_derived(model);
  if (model.prior().dimension() == 0) {
    return make_single_point(model);
  }
  const std::uint64_t first_run = earlier ? next_run(*earlier) : 0;
  const RunKey key{seed, (subject << 32) + first_run + unit % runs};
  return is_size_to_lead(ranks) && suits_a_leader(model)
             ? lead(make_sampler(model, key, {}), model, ranks)
             : make_sampler(model, key, ranks);
}

Result Plan::combine(std::vector<Result> results) const {
  const auto merge_subject = [&](std::size_t subject) {
    const auto first = std::make_move_iterator(results.begin() + subject * runs);
    return merge_results({first, first + runs});
  };

  Result result = merge_subject(0);
  result.warnings.insert(result.warnings.begin(), warnings.begin(), warnings.end());
  subjects.front().model->annotate(result);
  add_derived(*subjects.front().model, result);

  for (std::size_t subject = 1; subject < subjects.size(); ++subject) {
    const Result part = merge_subject(subject);
    const std::string& name = subjects[subject].part_name;
    result.parts.push_back({name, part.bayes_factor});
    result.likelihood_calls += part.likelihood_calls;
    result.sampling_seconds += part.sampling_seconds;
    for (const std::string& warning : part.warnings) {
      result.warnings.push_back(std::string(name).append(" alone: ").append(warning));
    }
  }
  if (!earlier) {
    return result;
  }

  // Whether the earlier runs met their own goal no longer matters.
  Result before = *earlier;
  std::erase_if(before.warnings, [](const std::string& warning) {
    return warning_codes(warning).front() == "few-samples";
  });
  return merge_results({std::move(before), std::move(result)});
}

}  // namespace ptnest
