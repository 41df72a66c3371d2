#include <malloc.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdlib>

#include "cli/program.hpp"
#include "engine/run/driver/exit_guard.hpp"

// A plugin finds these before the C library's, so it cannot pass for a finished run by them either.
// NOLINTBEGIN(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name)
extern "C" void _exit(int status) {
  syscall(SYS_exit_group, ptnest::ExitGuard::status_for_sudden_exit(status));
  __builtin_unreachable();
}

extern "C" void _Exit(int status) noexcept {
  _exit(status);
}
// NOLINTEND(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name)

int main(int argc, char** argv) {
#ifdef __GLIBC__
  // Arrays of a few MB come and go, and fresh pages for each would be a twentieth of a short run.
  mallopt(M_MMAP_THRESHOLD, 8 << 20);
  mallopt(M_TRIM_THRESHOLD, 16 << 20);
#endif
  return ptnest::cli::run_program({argv + 1, argv + argc});
}
