#include <fmt/core.h>

#include "cli/command.hpp"
#include "core/text.hpp"
#include "models/analytic/problem.hpp"

namespace ptnest::cli {
namespace {

Analysis analyse(const Options& options, InputCache& /*cache*/) {
  const std::vector<std::string> names = analytic::problem_names();
  const std::string& name = names[options.choice("problem", names)];
  if (options.changed("upper-bound") && name != "half-gaussian") {
    options.fail("upper-bound", "only half-gaussian has one to choose");
  }

  Analysis analysis;
  analysis.model = analytic::make_model(analytic::make_problem(
      name, {options.count("dimension"), options.positive_number("upper-bound")}));
  analysis.plan = {
      fmt::format("Problem: {} in {} dimension(s)", name, analysis.model->prior().size())};
  return analysis;
}

}  // namespace

Command analytic_command() {
  return {
      .name = "analytic",
      .summary = "Sample a test problem whose evidence is known exactly",
      .example = "ptnest analytic --problem shells --dimension 10 --outfile shells.h5",
      .options = {{"problem", OptionKind::value, "NAME", join(analytic::problem_names(), ", ")},
                  {"dimension", OptionKind::value, "D",
                   "parameters; 0 for the problem's usual number", "0"},
                  {"upper-bound", OptionKind::value, "B", "half-gaussian: end of the prior",
                   "1e-13"}},
      .analyse = analyse,
  };
}

}  // namespace ptnest::cli
