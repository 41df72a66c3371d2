#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "cli/input_cache.hpp"
#include "cli/options.hpp"
#include "ptnest/model.hpp"
#include "ptnest/ranks.hpp"

namespace ptnest::cli {

enum class ExitStatus { finished = 0, failed = 1, bad_input = 2, stopped = 75 };

/// The model on one independent part of the data, such as one detector.
struct AnalysisPart {
  std::string name;
  std::unique_ptr<Model> model;
};

/// A file that an analysis writes besides its result.
struct SideFile {
  std::filesystem::path path;
  std::string bytes;
};

/// What an analysis makes of its options: everything but the sampler.
struct Analysis {
  std::unique_ptr<Model> model;

  /// If there are any, each is sampled too, and the result gives the odds of a coherent signal.
  std::vector<AnalysisPart> parts;

  /// For lppen's columns: the ln L ratios of rows of parameters, under each detector's name.
  std::function<Record(std::span<const double>)> detector_log_ratios;

  std::vector<std::string> plan;      ///< Lines that say what was read and assumed.
  std::vector<std::string> warnings;  ///< They are shown at the start and kept in the result.

  /// Files that were read though no option of the kind input_file names them.
  std::vector<std::filesystem::path> other_inputs;

  /// The default of --effective-samples, if the analysis needs more than the sampler's.
  double effective_samples = 0.0;

  /// If positive, it takes the place of --live-points.
  std::size_t live_points = 0;

  /// They are written before any sampling. If `model` is null, they are all that is wanted.
  std::vector<SideFile> side_files = {};
};

/// A subcommand. The file commands/NAME.cpp defines `Command NAME_command()`, and the build
/// registers it. Exactly one of `analyse` and `run` is set.
struct Command {
  std::string name;     ///< One word, or two as in "simulate toas".
  std::string summary;  ///< One line.
  std::string example;  ///< A command line for --help.
  std::vector<OptionSpec> options = {};

  /// Stands for the plain arguments in --help, such as "FILE...". Empty if it takes none.
  std::string arguments = {};

  /// Builds a model, alike on every rank and without printing. Such a command also gets the
  /// sampling options, checkpoints, --check and --evaluate, and can be a campaign's analysis.
  std::function<Analysis(const Options&, InputCache&)> analyse = {};

  /// Does anything else. It is called on the coordinator alone, with a group of one rank, unless
  /// `uses_all_ranks` is set.
  std::function<ExitStatus(const Options&, const Ranks&)> run = {};
  bool uses_all_ranks = false;

  /// Whether it also takes the options of the analysis that its option "analysis" names.
  bool wraps_analysis = false;
};

/// Every subcommand, in alphabetical order.
std::vector<Command> all_commands();

/// The command that the option "analysis" names. Throws InputError if it is not an analysis.
Command chosen_analysis(const Options& options);

}  // namespace ptnest::cli
