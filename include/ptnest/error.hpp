#pragma once

#include <cstddef>
#include <filesystem>
#include <stdexcept>
#include <string>

namespace ptnest {

/// A fault in what the user gave: a file, an option or a prior. The program exits with status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;

  /// The message reads "file: cause".
  InputError(const std::filesystem::path& file, const std::string& cause)
      : std::runtime_error(file.string() + ": " + cause) {}

  /// The message reads "file:line: cause", with lines counted from 1.
  InputError(const std::filesystem::path& file, std::size_t line, const std::string& cause)
      : std::runtime_error(file.string() + ":" + std::to_string(line) + ": " + cause) {}
};

/// A file could not be written, as on a full disk. What was saved before is unharmed.
class WriteError : public std::runtime_error {
 public:
  WriteError(const std::filesystem::path& file, const std::string& cause)
      : std::runtime_error(file.string() + ": cannot be written: " + cause) {}
};

}  // namespace ptnest
