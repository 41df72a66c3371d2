#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ptnest::timing {

/// What loading and modelling have to tell the user. Nothing below the command line prints.
struct Notes {
  std::vector<std::string> plan;  ///< What was read and assumed.
  std::vector<std::string> warnings;
  std::vector<std::filesystem::path> files;  ///< Every file that was found and used.
};

}  // namespace ptnest::timing
