#include "support/locations.hpp"

#include <cstdlib>

namespace ptnest::testing {

std::filesystem::path source_folder() {
  return PTNEST_SOURCE_DIR;
}

std::filesystem::path build_folder() {
  return PTNEST_BINARY_DIR;
}

std::filesystem::path reference_data() {
  const char* const chosen = std::getenv("PTNEST_REFERENCE_DATA");
  return chosen != nullptr ? std::filesystem::path(chosen)
                           : source_folder().parent_path() / "shared" / "data";
}

}  // namespace ptnest::testing
