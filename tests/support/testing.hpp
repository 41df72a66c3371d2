#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "support/locations.hpp"

/// Skips the test where the reference data are absent, unless PTNEST_REQUIRE_DATA is set, as in CI.
#define REQUIRE_REFERENCE_DATA()                                                  \
  if (!std::filesystem::exists(ptnest::testing::reference_data())) {              \
    ASSERT_EQ(std::getenv("PTNEST_REQUIRE_DATA"), nullptr)                        \
        << "no reference data in " << ptnest::testing::reference_data();          \
    GTEST_SKIP() << "no reference data in " << ptnest::testing::reference_data(); \
  }

namespace ptnest::testing {

/// A new folder that is removed with everything in it.
class ScratchFolder {
 public:
  ScratchFolder();
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }

  /// The path of a file in the folder.
  std::string operator/(const std::string& name) const { return (path_ / name).string(); }

  /// Writes a file, and returns its path.
  std::string write(const std::string& name, std::string_view bytes) const;

 private:
  std::filesystem::path path_;
};

/// For EXPECT_TRUE: whether `text` contains `part`.
::testing::AssertionResult contains(std::string_view text, std::string_view part);

/// For EXPECT_TRUE: whether `action` throws an InputError whose message contains `part`.
::testing::AssertionResult refuses(const std::function<void()>& action, std::string_view part);

}  // namespace ptnest::testing
