#pragma once

#include "support/process.hpp"

namespace ptnest::testing {

/// The options that run plugins/troubled.cpp in two dimensions, with its orders in folder/orders.
inline Words troubled_options(const ScratchFolder& folder) {
  return {"--library",         build_folder() / "mpi_tests" / "libtroubled.so",
          "--prior-file",      folder.write("prior.txt", "x uniform -9 9\ny uniform -9 9\n"),
          "--plugin-argument", folder / "orders"};
}

/// How many lines of `errors` report an error of ptnest's.
inline std::size_t error_lines(const std::string& errors) {
  std::size_t count = 0;
  for (std::size_t at = 0; (at = errors.find("ptnest: error:", at)) != std::string::npos; ++at) {
    ++count;
  }
  return count;
}

}  // namespace ptnest::testing
