#include "core/file_bytes.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <vector>

#include "ptnest/error.hpp"

namespace ptnest {
namespace {

constexpr unsigned block_bytes = 1U << 18;

void refuse_folder(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    throw InputError(path, "is a folder, where a file was expected");
  }
}

[[noreturn]] void fail_to_read(const std::filesystem::path& path) {
  throw InputError(path, fmt::format("cannot be read: {}", std::strerror(errno)));
}

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
  void operator()(gzFile file) const { gzclose(file); }
};

}  // namespace

std::string read_file_bytes(const std::filesystem::path& path, std::size_t max_bytes) {
  refuse_folder(path);
  const std::unique_ptr<gzFile_s, CloseFile> file(gzopen(path.c_str(), "rb"));
  if (!file) {
    fail_to_read(path);
  }

  // Text compresses about fourfold. Pages that stay unused cost nothing.
  std::error_code no_size;
  const std::size_t stored = std::filesystem::file_size(path, no_size);
  std::string bytes;
  bytes.reserve(no_size ? 0 : std::min(max_bytes, stored * (gzdirect(file.get()) != 0 ? 1 : 5)));

  const std::unique_ptr<char[]> block(new char[block_bytes]);
  for (int count = 0; (count = gzread(file.get(), block.get(), block_bytes)) > 0;) {
    if (bytes.size() + count > max_bytes) {
      throw InputError(path, fmt::format("is larger than the limit of {} MiB", max_bytes >> 20));
    }
    bytes.append(block.get(), count);
  }

  int status = Z_OK;
  gzerror(file.get(), &status);
  if (status == Z_ERRNO) {
    fail_to_read(path);
  }
  if (status != Z_OK) {
    throw InputError(path, "is a gzip file that is damaged or cut short");
  }
  return bytes;
}

std::string file_fingerprint(const std::filesystem::path& path) {
  refuse_folder(path);
  const std::unique_ptr<std::FILE, CloseFile> file(std::fopen(path.c_str(), "rb"));
  if (!file) {
    fail_to_read(path);
  }

  const std::unique_ptr<unsigned char[]> block(new unsigned char[block_bytes]);
  uLong checksum = 0;
  std::size_t size = 0;
  while (const std::size_t count = std::fread(block.get(), 1, block_bytes, file.get())) {
    checksum = crc32_z(checksum, block.get(), count);
    size += count;
  }
  if (std::ferror(file.get()) != 0) {
    fail_to_read(path);
  }
  return fmt::format("{} bytes, CRC-32 {:08x}", size, checksum);
}

}  // namespace ptnest
