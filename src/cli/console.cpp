#include "cli/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>

#include "core/text.hpp"
#include "ptnest/error.hpp"

namespace ptnest::cli {
namespace {

/// One write, so that the lines of different ranks do not mix.
void print_line(std::string_view prefix, const std::string& text) {
  std::fputs(fmt::format("{}{}\n", prefix, text).c_str(), stderr);
}

}  // namespace

void print_output(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) {
    throw WriteError("standard output", std::strerror(errno));
  }
}

void flush_output() {
  if (std::fflush(stdout) != 0) {
    throw WriteError("standard output", std::strerror(errno));
  }
}

void print_note(const std::string& text) {
  print_line("", text);
}

void print_warning(const std::string& text) {
  print_line("ptnest: warning: ", text);
}

void print_error(const std::string& text) {
  print_line("ptnest: error: ", text);
}

bool stderr_is_terminal() {
  if (isatty(STDERR_FILENO) != 0) {
    return true;
  }

  // mpirun gives its ranks a pipe, and passes on what comes through it to its own stderr.
  std::error_code unknown;
  const std::string launcher_stderr =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/2", getppid()), unknown);
  return std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr &&
         std::filesystem::is_fifo("/proc/self/fd/2", unknown) &&
         (launcher_stderr.starts_with("/dev/pts/") || launcher_stderr.starts_with("/dev/tty"));
}

std::string format_duration(double seconds) {
  if (seconds < 99.0) {
    return fmt::format("{:.2g} s", seconds);
  }
  if (seconds < 6000.0) {
    return fmt::format("{:.1f} min", seconds / 60.0);
  }
  return seconds < 2e5 ? fmt::format("{:.1f} h", seconds / 3600.0)
                       : fmt::format("{:.1f} days", seconds / 86400.0);
}

std::string format_count(double count) {
  for (const char* const unit : {"", "k", "M"}) {
    if (count < 999.5) {
      return fmt::format("{:.3g}{}", count, unit);
    }
    count /= 1000.0;
  }
  return fmt::format("{:.3g}G", count);
}

std::string wrap(std::string_view text, std::size_t indent) {
  constexpr std::size_t width = 100;
  std::string wrapped;
  std::size_t column = indent;
  for (const std::string_view word : split_words(text)) {
    if (!wrapped.empty()) {
      const bool fits = column + 1 + word.size() <= width;
      wrapped += fits ? " " : "\n" + std::string(indent, ' ');
      column = fits ? column + 1 : indent;
    }
    wrapped += word;
    column += word.size();
  }
  return wrapped;
}

}  // namespace ptnest::cli
