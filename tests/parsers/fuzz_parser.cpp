// libFuzzer's entry. PTNEST_PARSER names the parser, and its samples are put into the corpus
// folder, which is the last argument. Without that variable, it lists the parsers.
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iostream>

#include "parsers/parsers.hpp"
#include "ptnest/error.hpp"

namespace {

ptnest::testing::Parser chosen;

}  // namespace

extern "C" int LLVMFuzzerInitialize(const int* count, char*** words) {
  const char* const name = std::getenv("PTNEST_PARSER");
  for (const ptnest::testing::Parser& parser : ptnest::testing::all_parsers()) {
    if (name == nullptr) {
      std::cout << parser.name << '\n';
    } else if (parser.name == name) {
      chosen = parser;
    }
  }
  if (!chosen.read) {
    std::exit(name == nullptr ? 0 : 2);
  }

  const std::filesystem::path corpus = (*words)[*count - 1];
  for (std::size_t index = 0; index < chosen.samples.size() && is_directory(corpus); ++index) {
    std::ofstream(corpus / ("sample-" + std::to_string(index))) << chosen.samples[index];
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  try {
    chosen.read({bytes, bytes + size});
  } catch (const ptnest::InputError&) {
    // A refusal is a right answer. Any other exception ends the process, as a finding.
  }
  return 0;
}
