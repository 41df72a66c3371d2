#include "bindings/failure_trap.hpp"

#include <fmt/core.h>
#include <pybind11/pybind11.h>

#include <algorithm>

namespace ptnest::python {

bool FailureTrap::attempt(const std::function<void()>& action) {
  if (held_) {
    return false;
  }
  try {
    action();
    return true;
  } catch (const pybind11::error_already_set& error) {
    if (ranks_.size() == 1) {
      throw;
    }
    held_ = std::current_exception();
    const std::string text = error.what();
    description_ = text.substr(0, text.find('\n'));
    return false;
  }
}

void FailureTrap::release() {
  if (ranks_.maximum(held_ ? 1 : 0) == 0) {
    return;
  }

  const std::vector<std::string> descriptions = ranks_.collect(description_);
  if (held_) {
    std::rethrow_exception(held_);
  }
  const auto first = std::find_if(descriptions.begin(), descriptions.end(),
                                  [](const std::string& text) { return !text.empty(); });
  if (first->starts_with("KeyboardInterrupt")) {
    PyErr_SetNone(PyExc_KeyboardInterrupt);
    throw pybind11::error_already_set();
  }
  throw RankError(fmt::format("rank {} raised {}", first - descriptions.begin(), *first));
}

}  // namespace ptnest::python
