#pragma once

#include <gtest/gtest.h>

#include <string>

namespace ptnest::testing {

/// For EXPECT_TRUE: whether two result files are the same in every bit but their timing and origin.
::testing::AssertionResult same_result(const std::string& first, const std::string& second);

}  // namespace ptnest::testing
