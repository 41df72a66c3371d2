// The known-pulsar commands on simulated data.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <iterator>
#include <sstream>

#include "engine/numerics/log_sum.hpp"
#include "engine/posterior/summary.hpp"
#include "ptnest/result_file.hpp"
#include "support/process.hpp"
#include "support/same_result.hpp"

namespace ptnest::testing {
namespace {

class KnownPulsar : public ::testing::Test {
 protected:
  static std::string example(const std::string& extension) {
    return source_folder() / "configs" / ("known-pulsar." + extension);
  }

  const ScratchFolder scratch;
  const Words pulsar = {"--par-file", example("par")};
  const Words analysis = Words{"known-pulsar", "--prior-file", example("prior")} + pulsar;
  const Words noise = {"--fake-data", "H1,V1", "--fake-psd", "1e-48,2e-48"};
  const Words injection = {"--inject-file", example("par")};
  const Words simulation =
      Words{"simulate", "known-pulsar", "--output-folder", scratch.path()} + pulsar + noise;
  const Words files = {"--detectors", "H1,V1", "--input-files",
                       scratch / "H1.txt" + "," + scratch / "V1.txt"};

  Result analyse(const Words& words, const std::string& name = "result.h5", int ranks = 0) const {
    ptnest_output(words + Words{"--outfile", scratch / name}, ranks);
    return read_result(scratch / name);
  }

  static ::testing::AssertionResult is_refused(const Words& words, const std::string& message) {
    const Outcome outcome = run_ptnest(words);
    if (outcome.status != 2) {
      return ::testing::AssertionFailure() << "status " << outcome.status << ": " << outcome.errors;
    }
    return contains(outcome.errors, message);
  }
};

TEST_F(KnownPulsar, ExampleRecoversItsInjection) {
  const Result result = analyse({"known-pulsar", "--config", example("ini")});

  for (const ParameterSummary& parameter : summarise(result)) {
    EXPECT_NEAR(parameter.mean, result.quantities.number("injected_" + parameter.name),
                4.0 * parameter.standard_deviation)
        << parameter.name;
  }
  EXPECT_NEAR(result.quantities.number("snr"), result.quantities.number("injected_snr"), 4.0);
  EXPECT_GT(result.bayes_factor.log_value, 20.0);
  EXPECT_EQ(result.parts.size(), 2U);
}

TEST_F(KnownPulsar, TheResultIsSmallAndEachSampleGivesItsLikelihood) {
  const Words example_run = {"known-pulsar", "--config", example("ini")};
  const Result result = analyse(example_run);
  EXPECT_LT(std::filesystem::file_size(scratch / "result.h5"), 1'500'000U);
  EXPECT_NEAR(log_sum(result.samples.log_weight), 0.0, 1e-12);

  std::string points;
  for (const Parameter& parameter : result.parameters) {
    points += (points.empty() ? "" : ",") + parameter.name;
  }
  std::vector<double> stored;
  for (std::size_t row = 0; row < result.samples.size(); row += 997) {
    points += fmt::format("\n{}", fmt::join(result.samples.row(row), ","));
    stored.push_back(result.samples.log_likelihood[row] + result.log_noise_evidence);
  }
  std::istringstream lines(
      ptnest_output(example_run + Words{"--evaluate", scratch.write("points.csv", points)}));
  EXPECT_EQ(std::vector(std::istream_iterator<double>(lines), {}), stored);
}

TEST_F(KnownPulsar, GivesTheSameBitsOnThreeRanks) {
  const Words words = analysis + noise + injection + Words{"--odds"};
  analyse(words, "alone.h5");
  analyse(words, "three.h5", 3);

  EXPECT_TRUE(same_result(scratch / "alone.h5", scratch / "three.h5"));
}

TEST_F(KnownPulsar, SimulatesTheSameDataInFilesAsInTheAnalysis) {
  const Words seed = {"--seed", "7"};
  ptnest_output(simulation + injection + seed);
  const Words evaluate = {"--evaluate",
                          scratch.write("points.csv", "H0,PHI0,PSI,COSIOTA\n5e-26,1,0.5,0.2\n")};
  const std::string from_files = ptnest_output(analysis + files + evaluate);

  EXPECT_EQ(ptnest_output(analysis + noise + injection + seed + evaluate), from_files);
  EXPECT_EQ(ptnest_output(analysis + noise + injection + evaluate + Words{"--fake-seed", "7"}),
            from_files);
  EXPECT_NE(ptnest_output(analysis + noise + injection + evaluate), from_files);
  EXPECT_TRUE(is_refused(simulation, "H1.txt: exists already"));
}

TEST_F(KnownPulsar, ScalesAnInjectionIntoFilesToAnSnr) {
  ptnest_output(simulation);
  const Result result = analyse(
      analysis + files + Words{"--scale-snr", "20", "--inject-psi", "0.4", "--gaussian-like"});

  EXPECT_NEAR(result.quantities.number("injected_snr"), 20.0, 0.2);
  EXPECT_NEAR(result.quantities.number("snr"), 20.0, 4.0);
  EXPECT_EQ(result.quantities.number("injected_PSI"), 0.4);
}

TEST_F(KnownPulsar, SaysWhatItTakesFromTheParFile) {
  const Outcome outcome = run_ptnest(
      Words{"known-pulsar", "--check"} + noise +
      Words{"--prior-file", scratch.write("prior.txt", "H0 fermidirac 1e-25 5\n"), "--par-file",
            scratch.write("p.par", "RAJ 1:00\nDECJ 2:00\nIOTA 0\nPSI 0.3\n")});
  const std::string text = outcome.output + outcome.errors;

  EXPECT_EQ(outcome.status, 0);
  EXPECT_TRUE(contains(text, "COSIOTA is not in the prior: fixed at 1 by the par file"));
  EXPECT_TRUE(contains(text, "PHI0 is in neither the prior nor the par file"));
  EXPECT_TRUE(contains(text, "H1: 1440 samples in 1 chunk"));
}

TEST_F(KnownPulsar, RefusesBadOptionsByName) {
  const std::string series = scratch.write("B.txt", "9e8 1e-24 1e-24\n91e7 1e-24 x\n");
  const std::string volts = scratch.write("volts.txt", "9e8 1 1\n91e7 2 2\n");
  const std::vector<std::pair<Words, std::string>> cases = {
      {{"--detectors", "H1", "--input-files", series}, "B.txt:2: imaginary part: 'x'"},
      {{"--detectors", "H1", "--input-files", volts}, "raise --veto-threshold"},
      {{"--detectors", "H1,L1", "--input-files", series}, "one file for each of 2 detectors"},
      {{"--detectors", "H1,h1", "--input-files", series}, "H1 is listed twice"},
      {{"--detectors", "X1", "--input-files", series}, "'X1' is not a detector"},
      {files + Words{"--fake-dt", "10"}, "no meaning without --fake-data"},
      {files + noise, "cannot go with --fake-data"},
      {{"--fake-data", "K1"}, "--fake-psd: is needed"},
      {{"--fake-data", "H1", "--fake-psd", "1e-48", "--odds"}, "needs at least two"},
      {noise + Words{"--fake-dt", "1,2,3"}, "one for each of 2 detectors"},
      {noise + Words{"--fake-lengths", "120"}, "has 2 samples"},
      {noise + Words{"--harmonics", "1,3"}, "--harmonics"},
      {noise + Words{"--chunk-max", "3"}, "--chunk-max"},
      {noise + Words{"--inject-cosiota", "2"}, "must be from -1 to 1"},
      {noise + Words{"--ra", "83.6", "--dec", "22"}, "must be in radians"},
  };
  for (const auto& [words, message] : cases) {
    EXPECT_TRUE(is_refused(analysis + words + Words{"--check"}, message));
  }
}

}  // namespace
}  // namespace ptnest::testing
