#pragma once

#include <cstdlib>
#include <filesystem>

#include "support/testing.hpp"

namespace ptnest::testing {

/// Where scripts/install-test-data puts de421.bsp and finals2000A.all.
inline std::filesystem::path installed_data() {
  if (const char* cache = std::getenv("PTNEST_CACHE")) {
    return std::filesystem::path(cache) / "test-data";
  }
  if (const char* caches = std::getenv("XDG_CACHE_HOME")) {
    return std::filesystem::path(caches) / "ptnest/test-data";
  }
  const char* home = std::getenv("HOME");
  return std::filesystem::path(home == nullptr ? "" : home) / ".cache/ptnest/test-data";
}

}  // namespace ptnest::testing

/// Skips the test where they are absent, unless PTNEST_REQUIRE_DATA is set, as in CI.
#define REQUIRE_INSTALLED_DATA()                                                               \
  if (!std::filesystem::exists(ptnest::testing::installed_data() / "de421.bsp")) {             \
    ASSERT_EQ(std::getenv("PTNEST_REQUIRE_DATA"), nullptr) << "run scripts/install-test-data"; \
    GTEST_SKIP() << "run scripts/install-test-data";                                           \
  }
