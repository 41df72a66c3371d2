#pragma once

#include <functional>
#include <memory>

#include "campaign/task.hpp"
#include "run/plan.hpp"

namespace ptnest {

/// An ordinary analysis as a task. Its row has the evidence, the model's figures and a summary of
/// each parameter.
std::unique_ptr<Task> make_plan_task(Plan plan, std::function<Record()> fingerprint);

}  // namespace ptnest
