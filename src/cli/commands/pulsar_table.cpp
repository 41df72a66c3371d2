#include <fmt/core.h>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/stored.hpp"
#include "pipeline/limits_table.hpp"
#include "ptnest/error.hpp"

namespace ptnest::cli {
namespace {

ExitStatus run(const Options& options, const Ranks& ranks) {
  const std::vector<std::string>& files = options.arguments();
  const auto ledger = files.empty() ? nullptr : read_campaigns(files, false, ranks);
  if (!ledger || ledger->manifest().provenance.analysis != "pulsar-pipeline") {
    throw InputError("pulsar-table needs the campaign of a pulsar-pipeline, or its shards");
  }

  const TaskTable& tasks = ledger->table();
  if (tasks.count(TaskStatus::done) < tasks.size()) {
    print_warning(fmt::format("only {} of the {} tasks are done; `ptnest summary` says why",
                              tasks.count(TaskStatus::done), tasks.size()));
  }
  pipeline::LimitsTable table(tasks);
  if (options.has("sort")) {
    table.sort_by(options.choice("sort", table.columns()), options.flag("descending"));
  }
  print_output(options.flag("csv") ? table.csv() : table.text());
  return ExitStatus::finished;
}

}  // namespace

Command pulsar_table_command() {
  using enum OptionKind;
  return {
      .name = "pulsar-table",
      .summary = "Print the upper limits and odds of a pulsar-pipeline, finished or not",
      .example = "ptnest pulsar-table results/campaign.h5 --sort spin_down_ratio",
      .options = {{"csv", flag, "", "print every column, as CSV"},
                  {"sort", value, "COLUMN", "order by this column of the CSV (default: by name)"},
                  {"descending", flag, "", "put the largest first"}},
      .arguments = "FILE...",
      .run = run,
  };
}

}  // namespace ptnest::cli
