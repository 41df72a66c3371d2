#pragma once

#include <string>
#include <vector>

namespace ptnest::cli {

/// The whole program: the words after its name in, its exit status out.
int run_program(const std::vector<std::string>& words);

}  // namespace ptnest::cli
