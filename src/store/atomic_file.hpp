#pragma once

#include <filesystem>
#include <string_view>

namespace ptnest {

/// Writes `bytes` beside `path`, syncs them and renames them into place, so that a kill or a full
/// disk leaves either the old file or the new one. Throws std::system_error, naming the file.
void write_file_atomically(const std::filesystem::path& path, std::string_view bytes);

/// Where a file is written before it is renamed to `path`.
std::filesystem::path partial_path(const std::filesystem::path& path);

/// Writes and syncs partial_path(path), and removes it again if that fails.
void write_partial_file(const std::filesystem::path& path, std::string_view bytes);

/// Syncs partial_path(path), renames it to `path`, and syncs the folder.
void publish_partial_file(const std::filesystem::path& path);

}  // namespace ptnest
