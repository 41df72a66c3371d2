#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "ptnest/prior.hpp"
#include "ptnest/record.hpp"

namespace ptnest {

/// Weighted posterior samples.
struct Samples {
  std::size_t width = 0;               ///< Values per sample: one for each parameter.
  std::vector<double> values;          ///< Row-major.
  std::vector<double> log_likelihood;  ///< As the model gave it: the ratio to noise, if it has one.
  std::vector<double> log_weight;      ///< The weights sum to one.

  std::size_t size() const { return log_likelihood.size(); }
  std::span<const double> row(std::size_t index) const {
    return std::span(values).subspan(index * width, width);
  }

  /// The index of the sample with the largest likelihood.
  std::size_t best() const;
};

/// An estimate of ln(Z / Z_noise) with its standard error.
struct Evidence {
  double log_value = 0.0;
  double error = 0.0;
};

/// The evidence of the same model on one independent part of the data, such as one detector.
struct PartEvidence {
  std::string name;
  Evidence bayes_factor;
};

/// One independent run that went into a result.
struct RunSummary {
  std::uint64_t seed = 0;
  std::uint64_t run = 0;
  Evidence bayes_factor;
};

/// What it takes to repeat a result, and to tell whether two results analyse the same thing.
struct Provenance {
  std::string analysis;       ///< The subcommand.
  std::string version;        ///< Of the program that wrote it.
  std::string configuration;  ///< Every option, as an INI file.
  Record fingerprint;         ///< One text for each input file and each option that matters.
};

/// The outcome of an analysis.
struct Result {
  Provenance provenance;
  std::string sampler;  ///< "nested" or "tempering".
  std::vector<Parameter> parameters;
  Samples samples;

  /// Against the noise hypothesis. For a model without one, this is the evidence itself.
  Evidence bayes_factor;
  double log_noise_evidence = 0.0;
  std::vector<RunSummary> runs;
  std::vector<PartEvidence> parts;

  std::uint64_t likelihood_calls = 0;
  double effective_samples = 0.0;
  double sampling_seconds = 0.0;
  std::vector<std::string> warnings;

  std::vector<std::string> upper_limits;  ///< Parameters whose 95% upper limit is of interest.
  Record quantities;   ///< The model's figures at the best sample, such as the SNR.
  Record diagnostics;  ///< The sampler's figures; docs/file-formats.md lists them.
  Record history;      ///< What merging nested runs needs: births and bound densities.

  double log_evidence() const { return log_noise_evidence + bayes_factor.log_value; }
};

}  // namespace ptnest
