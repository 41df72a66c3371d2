// Searches over the phase of a known pulsar.

#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "ptnest/random.hpp"
#include "support/known_pulsar.hpp"
#include "support/same_result.hpp"
#include "support/statistics.hpp"

namespace ptnest::testing {
namespace {

const std::string amplitudes =
    "H0 uniform 0 4e-25\nPHI0 uniform 0 3.14159265359\nPSI uniform 0 1.57079632679\n"
    "COSIOTA uniform -1 1\n";
const std::string pulsar = "RAJ 12:00:00\nDECJ 20:00:00\nF0 100\nF1 -1e-9\nPEPOCH 54660\n";
const std::string simulated =
    "--fake-data H1 --fake-psd 1e-48 --par-file pulsar.par --prior-file prior.txt ";

using PhaseSearch = KnownPulsarLines;

struct Gaussian {
  const char* name;
  double mean;
  double sigma;
};

/// The posterior mean of the product of two parameters, each in standard deviations of its prior.
/// An absent second one stands for 1.
double moment(const Result& result, const std::vector<Gaussian>& priors, std::size_t first,
              std::optional<std::size_t> second) {
  constexpr std::size_t offset = 4;
  const auto deviate = [&](std::size_t sample, std::size_t index) {
    return (result.samples.row(sample)[offset + index] - priors[index].mean) / priors[index].sigma;
  };
  double sum = 0.0;
  for (std::size_t sample = 0; sample < result.samples.size(); ++sample) {
    sum += std::exp(result.samples.log_weight[sample]) * deviate(sample, first) *
           (second ? deviate(sample, *second) : 1.0);
  }
  return sum;
}

// Section 4.1.1 of Pitkin et al. (2017). The paper gives no widths; these move the phase by less
// than a radian, as the errors of a timing solution do, so that noise cannot shape the posterior.
TEST_F(PhaseSearch, OverABinaryInNoiseReturnsItsPriors) {
  const std::vector<Gaussian> priors = {
      {"F0", 100.0, 1e-7},
      {"F1", -1e-9, 1e-12},
      {"PB", 43200.0, 0.01},
      {"T0", (54660.0 - 44244.0) * 86400.0 - 51.184, 5.0},
      {"OM", std::numbers::pi / 2, 5.0 * 2.0 * std::numbers::pi / 43200.0},
      {"OMDOT", 0.0, 3.4e-11},
      {"A1", 1.5, 5e-5},
      {"ECC", 0.001, 5e-5}};
  std::string lines = amplitudes;
  for (const Gaussian& prior : priors) {
    lines += fmt::format("{} gaussian {} {}\n", prior.name, prior.mean, prior.sigma);
  }
  scratch.write("prior.txt", lines);
  scratch.write("pulsar.par", pulsar + "BINARY BT\nPB 0.5\nT0 54660\nOM 90\nA1 1.5\nECC 0.001\n");
  scratch.write("pulsar.cor", "T0 OM PB OMDOT\nT0 1\nOM 0.9999 1\nPB 0 0 1\nOMDOT 0 0 0.9999 1\n");
  const Result result = analyse(
      simulated +
      "--cor-file pulsar.cor --Nlive 250 --tolerance 0.1 --effective-samples 0 --outfile a.h5");

  // Four and a half standard errors, of a mean and of a standard deviation.
  ASSERT_GT(result.effective_samples, 400.0);
  const double of_mean = 4.5 / std::sqrt(result.effective_samples);
  const double of_deviation = of_mean / std::sqrt(2.0);
  for (std::size_t i = 0; i < priors.size(); ++i) {
    EXPECT_NEAR(moment(result, priors, i, {}), 0.0, of_mean) << priors[i].name;
    EXPECT_NEAR(std::sqrt(moment(result, priors, i, i)), 1.0, of_deviation) << priors[i].name;
  }
  for (const auto& [i, j] : {std::pair(3, 4), std::pair(2, 5)}) {
    const double spread = moment(result, priors, i, i) + moment(result, priors, j, j) -
                          2.0 * moment(result, priors, i, j);
    EXPECT_NEAR(std::sqrt(spread / 2e-4), 1.0, of_deviation) << priors[i].name;
  }
}

// A small part of bench/known_pulsar/phase_pp.py, with a prior that has fewer noise peaks.
TEST_F(PhaseSearch, OverSpinAndSkyHoldsTheTruthAsOftenAsItSays) {
  scratch.write("pulsar.par", pulsar);
  scratch.write("prior.txt", amplitudes +
                                 "F0 gaussian 100 5e-6\nF1 gaussian -1e-9 2e-11\n"
                                 "RA gaussian 3.141592653589793 7.272205e-5\n");
  Random random(1);
  std::vector<double> quantiles;
  for (int trial = 0; trial < 12; ++trial) {
    std::string lines;
    for (const auto& [name, upper] : {std::pair("H0", 4e-25), std::pair("PHI0", std::numbers::pi),
                                      std::pair("PSI", std::numbers::pi / 2)}) {
      lines += fmt::format("{} {}\n", name, random.uniform(0.0, upper));
    }
    lines += fmt::format("COSIOTA {}\n", random.uniform(-1.0, 1.0));
    lines += fmt::format("F0 {}\n", 100.0 + 5e-6 * random.normal());
    lines += fmt::format("F1 {}\n", -1e-9 + 2e-11 * random.normal());
    const double late = random.normal();
    lines += fmt::format("RAJ {}:{:.8f}\n", late < 0.0 ? "11:59" : "12:00",
                         late + (late < 0.0 ? 60.0 : 0.0));
    scratch.write("injection.par", lines);

    const Result result =
        analyse(simulated + fmt::format("--inject-file injection.par --seed {} ", trial) +
                "--Nlive 200 --effective-samples 0 --outfile a.h5");
    for (const char* const name : {"H0", "PSI", "F0", "F1", "RA"}) {
      quantiles.push_back(result.quantities.number(std::string("quantile_") + name));
    }
  }
  EXPECT_TRUE(follows(quantiles, [](double x) { return x; }));
}

TEST_F(PhaseSearch, GivesTheSameBitsOnThreeRanksAndFromSavedWeights) {
  scratch.write("pulsar.par", pulsar);
  scratch.write("prior.txt", amplitudes + "F0 uniform 99.99998 100.00002\n");
  const std::string line =
      simulated + "--inject-h0 2e-25 --roq --freqBinJump 1 --Nlive 100 --effective-samples 0 ";
  const Result alone = analyse(line + "--outfile alone.h5");
  analyse(line + "--outfile three.h5", 3);
  EXPECT_TRUE(same_result("alone.h5", "three.h5"));

  EXPECT_TRUE(contains(messages(line + "--output-weights w.bin"), "reduced-order quadrature"));
  const Result again = analyse(line + "--input-weights w.bin --outfile again.h5");
  EXPECT_EQ(again.samples.values, alone.samples.values);

  const std::string restore = "--check --input-weights ";
  EXPECT_TRUE(contains(messages(line + restore + "w.bin --fake-seed 2", 2), "made for other data"));
  EXPECT_TRUE(contains(messages(line + restore + "prior.txt", 2), "prior.txt: is damaged"));
  scratch.write("prior.txt", amplitudes + "F0 uniform 99.9999 100.0001\n");
  EXPECT_TRUE(contains(messages(line + restore + "w.bin", 2), "made for another prior"));
}

}  // namespace
}  // namespace ptnest::testing
