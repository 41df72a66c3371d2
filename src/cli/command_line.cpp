#include "cli/command_line.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <set>

#include "cli/config_file.hpp"
#include "cli/run_options.hpp"
#include "cli/sampler_options.hpp"
#include "core/text.hpp"
#include "ptnest/error.hpp"

namespace ptnest::cli {
namespace {

namespace po = boost::program_options;

/// An option that is there already is not added again.
void add_options(std::vector<OptionSpec>& specs, const std::vector<OptionSpec>& more) {
  for (const OptionSpec& spec : more) {
    if (std::none_of(specs.begin(), specs.end(),
                     [&](const OptionSpec& known) { return known.name == spec.name; })) {
      specs.push_back(spec);
    }
  }
}

struct Words {
  std::vector<Setting> settings;
  std::vector<std::string> arguments;
};

/// Gives a value to each option that may go without one, and does.
std::vector<std::string> with_implicit_values(const std::vector<OptionSpec>& specs,
                                              std::vector<std::string> words) {
  for (const OptionSpec& spec : specs) {
    const auto word = std::find(words.begin(), words.end(), "--" + spec.name);
    if (spec.value_is_optional && word != words.end() &&
        (word + 1 == words.end() || word[1].starts_with("--"))) {
      *word += "=true";
    }
  }
  return words;
}

/// Unknown options come through, for Options::set to refuse with a suggestion.
Words parse_words(const std::vector<OptionSpec>& specs, const std::vector<std::string>& words) {
  po::options_description description;
  for (const OptionSpec& spec : specs) {
    description.add_options()(spec.name.c_str(),
                              new po::untyped_value(spec.kind == OptionKind::flag));
  }

  // Without short options, a negative number is a value.
  using namespace po::command_line_style;
  Words parsed;
  try {
    const po::parsed_options found = po::command_line_parser(words)
                                         .options(description)
                                         .style(allow_long | long_allow_adjacent | long_allow_next)
                                         .allow_unregistered()
                                         .run();
    for (const po::option& option : found.options) {
      const std::string value = option.value.empty() ? "true" : option.value.front();
      if (option.string_key.empty()) {
        parsed.arguments.push_back(value);
      } else {
        parsed.settings.push_back({option.string_key, value, ""});
      }
    }
  } catch (const po::error& error) {
    throw InputError(error.what());
  }
  return parsed;
}

/// With `known_only`, settings that are not among `specs` are passed over.
Options gather(const std::vector<OptionSpec>& specs, const std::vector<std::string>& words,
               bool known_only) {
  Options options(specs);
  const auto apply = [&](const Setting& setting, const std::filesystem::path& folder) {
    if (!known_only || options.find(setting.name) != nullptr) {
      options.set(setting.name, setting.value, setting.origin, folder);
    }
  };

  const Words parsed = parse_words(specs, with_implicit_values(specs, words));
  for (const Setting& setting : parsed.settings) {
    if (setting.name == "config") {
      const std::filesystem::path path = setting.value;
      for (const Setting& line : read_settings(TextFile(path))) {
        apply(line, path.parent_path());
      }
    }
  }

  std::set<std::string> seen;
  for (const Setting& setting : parsed.settings) {
    // Boost took an unknown spelling for a flag, and its value for a plain argument.
    const OptionSpec* const spec = options.find(setting.name);
    if (spec != nullptr && spec->name != setting.name) {
      throw InputError(fmt::format("--{} is spelt --{}", setting.name, spec->name));
    }
    apply(setting, {});
    const std::string& name =
        spec == nullptr || spec->alias_of.empty() ? setting.name : spec->alias_of;
    if (!seen.insert(name).second) {
      throw InputError(fmt::format("--{} is given twice", name));
    }
    if (spec != nullptr && setting.value.starts_with("--") && spec->kind != OptionKind::value) {
      options.fail(setting.name, "its value is missing");
    }
  }
  options.set_arguments(parsed.arguments);
  return options;
}

}  // namespace

std::vector<OptionSpec> options_of(const Command& command) {
  std::vector<OptionSpec> specs = command.options;
  if (command.analyse) {
    add_options(specs, analysis_run_options());
    add_options(specs, sampler_options());
  }
  add_options(specs, {{"config",
                       OptionKind::path,
                       "FILE",
                       "INI file in which each key is an option; flags override it",
                       "",
                       {},
                       false},
                      {"analysis", OptionKind::value, "NAME", "", "", {}, false}});
  return specs;
}

bool takes_option(const Command& command, const std::string& name) {
  return Options(options_of(command)).find(name) != nullptr;
}

Options parse_options(const Command& command, const std::vector<std::string>& words) {
  std::vector<OptionSpec> specs = options_of(command);
  if (command.wraps_analysis) {
    add_options(specs, chosen_analysis(gather(specs, words, true)).options);
    add_options(specs, sampler_options());
  }

  Options options = gather(specs, words, false);
  if (command.arguments.empty() && !options.arguments().empty()) {
    throw InputError(fmt::format("{} belongs to no option; see ptnest {} --help",
                                 quote(options.arguments().front()), command.name));
  }
  if (!command.wraps_analysis && options.given("analysis") &&
      !equals_ignoring_case(options.text("analysis"), command.name)) {
    options.fail("analysis", fmt::format("is {}, but the command is {}",
                                         quote(options.text("analysis")), command.name));
  }
  return options;
}

}  // namespace ptnest::cli
