#include "engine/run/driver/run_options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/base/file_bytes.hpp"
#include "engine/base/text.hpp"
#include "engine/run/campaign/task.hpp"
#include "engine/run/driver/sampler_options.hpp"
#include "engine/store/record_bytes.hpp"
#include "engine/store/result_record.hpp"
#include "ptnest/version.hpp"

namespace ptnest {
namespace {

OptionSpec incidental(const char* name, OptionKind kind, const char* placeholder, const char* help,
                      const char* usual = "") {
  return {name, kind, placeholder, help, usual, {}, false};
}

std::vector<std::filesystem::path> input_files(const OptionSpec& spec, const Options& options) {
  if (!options.given(spec.name) || spec.kind == OptionKind::flag ||
      spec.kind == OptionKind::value || spec.kind == OptionKind::path) {
    return {};
  }
  return spec.kind == OptionKind::input_files ? options.paths(spec.name)
                                              : std::vector{options.path(spec.name)};
}

/// The option that reads this file, or null.
const OptionSpec* input_at(const Options& options, const std::filesystem::path& path) {
  for (const OptionSpec& spec : options.specs()) {
    for (const std::filesystem::path& input : input_files(spec, options)) {
      std::error_code absent;
      if (std::filesystem::equivalent(input, path, absent)) {
        return &spec;
      }
    }
  }
  return nullptr;
}

/// A pipe cannot be read again, and a keyword such as "builtin" is no file: both go by their names.
std::string describe_file(const std::filesystem::path& path) {
  return is_regular_file(path) ? file_fingerprint(path) : path.string();
}

std::string describe_value(const OptionSpec& spec, const Options& options) {
  std::vector<std::string> files;
  for (const std::filesystem::path& path : input_files(spec, options)) {
    files.push_back(describe_file(path));
  }
  if (!files.empty()) {
    return join(files, " and ");
  }

  // A folder or pattern goes by its last part, so that a run can move to another machine. What was
  // read through it is among the other inputs.
  const std::string& text = options.text(spec.name);
  if (spec.kind == OptionKind::path) {
    return (std::filesystem::path(text) / "").parent_path().filename();
  }
  if (const std::optional<std::uint64_t> count = parse_count(text)) {
    return spec.kind == OptionKind::flag ? "true" : std::to_string(*count);
  }
  const std::optional<double> number = parse_number(text);
  return spec.kind == OptionKind::flag ? "true" : number ? fmt::format("{}", *number) : text;
}

}  // namespace

std::vector<OptionSpec> run_options() {
  using enum OptionKind;
  return {
      {"seed", value, "N", "one seed gives one answer, on any number of ranks", "1"},
      incidental("outfile", path, "FILE", "HDF5 result; checkpoints are kept beside it"),
      incidental("overwrite", flag, "",
                 "replace a finished result, or a checkpoint of other inputs"),
      incidental("max-time", value, "SECONDS",
                 "save and stop, with exit status 75, after this long"),
      incidental("checkpoint-interval", value, "SECONDS", "time between checkpoints", "300"),
      incidental("progress-interval", value, "SECONDS", "time between progress lines in a log",
                 "30"),
      incidental("quiet", flag, "", "print neither the plan nor the progress"),
      incidental("check", flag, "", "read and validate everything, print the plan, sample nothing"),
  };
}

OptionSpec max_calls_option() {
  return incidental("max-calls", OptionKind::value, "N",
                    "save and stop, with exit status 75, after this many more likelihood calls");
}

std::vector<OptionSpec> analysis_run_options() {
  std::vector<OptionSpec> specs = run_options();
  specs.push_back(max_calls_option());
  specs.push_back(incidental("evaluate", OptionKind::input_file, "POINTS.csv",
                             "print ln L for each row; the header names the parameters"));
  return specs;
}

Supervision supervision_for(const Options& options, Host& host) {
  const double limit = options.has("max-time") ? options.positive_number("max-time") : infinity;
  Supervision supervision;
  supervision.checkpoint_seconds = options.positive_number("checkpoint-interval");

  const double most_calls =
      options.has("max-calls") ? options.positive_number("max-calls") : infinity;
  const auto calls = std::make_shared<double>(0.0);
  if (options.has("max-calls")) {
    supervision.count_calls = [calls](double more) { *calls += more; };
  }
  supervision.should_stop = [=, &host] { return host.should_stop(limit) || *calls >= most_calls; };
  supervision.tell = [&host](const std::string& line) { host.note(line); };
  return supervision;
}

Record fingerprint_of(const std::string& analysis, const Options& options,
                      const std::vector<std::filesystem::path>& other_inputs) {
  const Options of_samplers(specs_of<SamplerSettings>());
  Record fingerprint;
  fingerprint.set("problem/the analysis", analysis);

  for (const OptionSpec& spec : options.specs()) {
    if (spec.affects_result && options.changed(spec.name)) {
      const bool picks_run = spec.name == "seed" || of_samplers.find(spec.name) != nullptr;
      fingerprint.set((picks_run ? "sampling/--" : "problem/--") + spec.name,
                      describe_value(spec, options));
    }
  }

  // Thousands of SFTs would make as many datasets, so past a few the files share one entry.
  constexpr std::size_t most_named_files = 100;
  std::uint64_t digest = 0;
  for (std::size_t index = 0; index < other_inputs.size(); ++index) {
    const std::string description = describe_file(other_inputs[index]);
    std::string name = "problem/the file " + other_inputs[index].filename().string();
    if (index < most_named_files) {
      fingerprint.set(fingerprint.has(name) ? fmt::format("{} ({})", name, index) : name,
                      description);
    } else {
      digest = stable_hash(description, digest);
      fingerprint.set("problem/one of the other files", fmt::format("digest {:x}", digest));
    }
  }
  return fingerprint;
}

Provenance shared_provenance(const std::string& analysis, const Options& options,
                             const std::vector<std::filesystem::path>& other_inputs,
                             const Ranks& ranks) {
  std::string frame;
  ranks.on_coordinator([&] {
    frame = encode_record(to_record(Provenance{analysis, std::string(version()), options.to_ini(),
                                               fingerprint_of(analysis, options, other_inputs)}));
  });
  return provenance_from(decode_record(ranks.broadcast(frame)).value());
}

void refuse_output_over_input(const Options& options) {
  if (const OptionSpec* const input = input_at(options, options.path("outfile"))) {
    options.fail("outfile", "it is the same file as --" + input->name);
  }
}

void refuse_output_over_input(const Options& options, const std::filesystem::path& output) {
  if (const OptionSpec* const input = input_at(options, output)) {
    options.fail(input->name, output.string() + " would be overwritten by an output");
  }
}

}  // namespace ptnest
