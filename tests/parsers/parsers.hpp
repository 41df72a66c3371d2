#pragma once

#include <functional>
#include <string>
#include <vector>

namespace ptnest::testing {

/// One reader of files. Whatever the bytes, `read` must return or throw InputError.
struct Parser {
  std::string name;
  std::vector<std::string> samples;  ///< Sound inputs.

  /// Reads the bytes and uses what it read. For text, it returns that in a comparable form.
  std::function<std::string(const std::string& bytes)> read;
};

std::vector<Parser> text_parsers();
std::vector<Parser> binary_parsers();

inline std::vector<Parser> all_parsers() {
  std::vector<Parser> all = text_parsers();
  const std::vector<Parser> binary = binary_parsers();
  all.insert(all.end(), binary.begin(), binary.end());
  return all;
}

}  // namespace ptnest::testing
