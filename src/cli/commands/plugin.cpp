#include "cli/command.hpp"
#include "core/prior_file.hpp"
#include "models/plugin/plugin_model.hpp"

namespace ptnest::cli {
namespace {

/// Lends a cached model to one task, so that tasks with the same library, argument and prior open
/// the plugin, and load its data, once on each rank.
class SharedModel final : public Model {
 public:
  explicit SharedModel(std::shared_ptr<Model> model)
      : Model(model->prior()), model_(std::move(model)) {}

  void log_likelihood(std::span<const double> points, std::span<double> log_ratios) override {
    model_->log_likelihood(points, log_ratios);
  }

 private:
  std::shared_ptr<Model> model_;
};

Analysis analyse(const Options& options, InputCache& cache) {
  const std::string& library = options.text("library");
  const std::string argument =
      options.has("plugin-argument") ? options.text("plugin-argument") : "";
  const std::optional<std::filesystem::path> correlations = options.optional_path("cor-file");
  const std::string key = library + '\n' + argument + '\n' + options.text("prior-file") + '\n' +
                          correlations.value_or("").string();

  // Plugins often keep their state in globals, Fortran ones above all. So only one is open at a
  // time.
  using Open = std::pair<std::string, std::shared_ptr<Model>>;
  Open& open =
      **cache.get<std::shared_ptr<Open>>("plugin", [] { return std::make_shared<Open>(); });
  if (open.first != key) {
    open = {};
    open = {key, load_plugin(library, argument,
                             read_prior_file(options.path("prior-file"), {}, correlations))};
  }

  Analysis analysis;
  analysis.model = std::make_unique<SharedModel>(open.second);
  analysis.plan = {"Likelihood: " + library};
  return analysis;
}

}  // namespace

Command plugin_command() {
  return {
      .name = "plugin",
      .summary = "Sample a likelihood of your own, from a shared library",
      .example =
          "ptnest plugin --library line.so --plugin-argument data.txt --prior-file prior.txt",
      .options =
          {{"library", OptionKind::input_file, "FILE.so", "defines the functions of plugin.h"},
           {"plugin-argument", OptionKind::value, "TEXT", "given to ptnest_open"},
           {"prior-file", OptionKind::input_file, "FILE", "the parameters, in the library's order"},
           {"cor-file", OptionKind::input_file, "FILE", "correlations between Gaussian priors"}},
      .analyse = analyse,
  };
}

}  // namespace ptnest::cli
