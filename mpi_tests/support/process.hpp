#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "support/testing.hpp"

namespace ptnest::testing {

using Words = std::vector<std::string>;

Words operator+(Words left, const Words& right);

struct Outcome {
  int status;  ///< 128 + the signal, if one ended it.
  std::string output;
  std::string errors;
};

/// A command that runs in the background. If it is still there at the end, it is killed.
class Process {
 public:
  explicit Process(const Words& command);
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  bool has_ended();

  /// Fails the test, and kills the command, if it takes longer than this.
  Outcome wait(double seconds = 600.0);

  void signal(int number) const;

  /// SIGKILL for the command and for every process that it started.
  void kill();

 private:
  ScratchFolder folder_;
  pid_t id_ = 0;
  std::optional<int> status_;
};

/// The command that runs ptnest with these words: alone if `ranks` is 0, and else under mpirun.
Words ptnest_command(const Words& words, int ranks = 0);

Outcome run_ptnest(const Words& words, int ranks = 0);

/// As run_ptnest, for a command that must succeed. Returns its stdout.
std::string ptnest_output(const Words& words, int ranks = 0);

/// Whether `condition` came true within the time.
bool wait_until(const std::function<bool()>& condition, double seconds = 120.0);

}  // namespace ptnest::testing
