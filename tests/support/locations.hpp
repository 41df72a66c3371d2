#pragma once

#include <filesystem>

namespace ptnest::testing {

std::filesystem::path source_folder();
std::filesystem::path build_folder();

/// The reference data: $PTNEST_REFERENCE_DATA, or ../shared/data beside the checkout.
std::filesystem::path reference_data();

}  // namespace ptnest::testing
