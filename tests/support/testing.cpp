#include "support/testing.hpp"

#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <system_error>

#include "ptnest/error.hpp"

namespace ptnest::testing {

ScratchFolder::ScratchFolder() {
  std::string pattern = (std::filesystem::temp_directory_path() / "ptnest-test-XXXXXX").string();
  if (mkdtemp(pattern.data()) == nullptr) {
    throw std::system_error(errno, std::generic_category(), pattern);
  }
  path_ = pattern;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string ScratchFolder::write(const std::string& name, std::string_view bytes) const {
  const std::filesystem::path file = path_ / name;
  std::filesystem::create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << bytes;
  return file.string();
}

::testing::AssertionResult contains(std::string_view text, std::string_view part) {
  if (text.find(part) == std::string_view::npos) {
    return ::testing::AssertionFailure() << "no \"" << part << "\" in:\n" << text;
  }
  return ::testing::AssertionSuccess() << "\"" << part << "\" is in:\n" << text;
}

::testing::AssertionResult refuses(const std::function<void()>& action, std::string_view part) {
  try {
    action();
  } catch (const InputError& error) {
    return contains(error.what(), part);
  }
  return ::testing::AssertionFailure() << "nothing was refused";
}

}  // namespace ptnest::testing
