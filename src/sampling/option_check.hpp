#pragma once

#include <fmt/core.h>

#include <string_view>

#include "ptnest/error.hpp"

namespace ptnest {

/// Throws InputError that names the option, its value and the rule, unless the rule `holds`.
template <class Value>
void check_option(bool holds, std::string_view option, const Value& value, std::string_view rule) {
  if (!holds) {
    throw InputError(fmt::format("{} is {}, but it must be {}", option, value, rule));
  }
}

/// The samplers keep square matrices of this size on every rank.
inline void check_dimension(std::size_t dimension) {
  check_option(dimension >= 1 && dimension <= 2000, "the number of free parameters", dimension,
               "from 1 to 2000");
}

}  // namespace ptnest
