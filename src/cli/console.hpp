#pragma once

#include <string>
#include <string_view>

// Results go to stdout, and everything else to stderr.
namespace ptnest::cli {

/// Both throw WriteError if stdout cannot take the text.
void print_output(std::string_view text);
void flush_output();

void print_note(const std::string& text);
void print_warning(const std::string& text);
void print_error(const std::string& text);

/// Whether a person is watching stderr, directly or through mpirun.
bool stderr_is_terminal();

/// Such as "12 s", "3.4 min" or "2.1 h".
std::string format_duration(double seconds);

/// Such as "950", "12.3k" or "4.56M".
std::string format_count(double count);

/// `text` in lines of at most 100 columns, of which all but the first start with `indent` spaces.
/// The first is taken to start at that column.
std::string wrap(std::string_view text, std::size_t indent);

}  // namespace ptnest::cli
