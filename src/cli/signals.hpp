#pragma once

#include <cstddef>
#include <string>
#include <string_view>

// Signal handlers can reach only global state, which is all here.
namespace ptnest::cli {

/// From now on SIGTERM, SIGUSR1 and SIGINT only ask the program to stop. A second SIGINT ends it.
void catch_stop_signals();

bool stop_was_signalled();

/// Since the program started.
double process_seconds();

/// Makes a crash say, in one line, where it happened, before it takes its usual course.
void catch_crashes(std::size_t rank);

/// Has a crash name this task and write `entry` to a journal. No id means no task.
void prepare_for_crash(std::string_view task_id, int journal_descriptor, std::string entry);

}  // namespace ptnest::cli
