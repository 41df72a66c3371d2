#include "engine/run/lppen_files/group.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "engine/base/file_bytes.hpp"
#include "engine/numerics/log_sum.hpp"
#include "engine/priors/prior_density.hpp"
#include "engine/priors/prior_file.hpp"
#include "engine/run/lppen_files/side_files.hpp"
#include "engine/store/annexed_result.hpp"
#include "engine/store/lppen_file.hpp"
#include "ptnest/merge.hpp"
#include "ptnest/nested.hpp"
#include "ptnest/result_file.hpp"
#include "support/testing.hpp"

namespace ptnest::lppen_files {
namespace {

constexpr double log_noise = 1e6;

/// A Gaussian peak at the origin, where the first parameter is below `limit`.
class Peak final : public Model {
 public:
  Peak(double width, double limit)
      : Model(read_prior(TextFile("prior", "X uniform -1 1\nY gaussian 0 1\nZ fixed 7"))),
        width_(width),
        limit_(limit) {}

  void log_likelihood(std::span<const double> points, std::span<double> log_ratios) override {
    for (std::size_t i = 0; i < log_ratios.size(); ++i) {
      const double distance = std::hypot(points[3 * i], points[3 * i + 1]) / width_;
      log_ratios[i] = points[3 * i] < limit_ ? -0.5 * distance * distance : -infinity;
    }
  }
  double log_noise_evidence() const override { return log_noise; }

 private:
  double width_;
  double limit_;
};

class LppenGroup : public ::testing::Test {
 protected:
  Result write(Peak model, const std::string& name, std::uint64_t seed = 1) const {
    Result result =
        make_nested_sampler(model, {.live_points = 500, .effective_samples = 4000}, {seed})->run();
    result.provenance.analysis = "known-pulsar";
    write_result(scratch / name, result, group_of(result, {&model.prior()}), Ranks());
    return result;
  }

  static std::string table(const std::string& name) { return lppen_group + ("/" + name); }

  const testing::ScratchFolder scratch;
};

/// The prior volumes that lalinference_nest2pos assumes, as weights on ln L.
std::vector<double> nest2pos_log_weights(std::vector<double> log_likelihoods, double live) {
  double log_volume = 0.0;
  for (std::size_t i = 0; i < log_likelihoods.size(); ++i) {
    const double left = std::min<double>(live, log_likelihoods.size() - i);
    log_likelihoods[i] += log_volume - std::log(left);
    log_volume += std::log1p(-1.0 / left);
  }
  return log_likelihoods;
}

TEST_F(LppenGroup, ReadersOfSteadyRunsFindTheEvidenceAndThePosterior) {
  for (const auto& [width, limit] : {std::pair(1e-4, 1.0), {0.1, 1.0}, {50.0, 1.0}, {3.0, -0.5}}) {
    const Result result = write({width, limit}, "run.h5");
    const Hdf5Reader file(scratch / "run.h5");
    const std::vector<double> log_likelihoods = file.field(table("nested_samples"), "logL");
    std::vector<double> log_weights = nest2pos_log_weights(
        log_likelihoods, file.number_attribute(lppen_group, "number_live_points"));

    EXPECT_TRUE(std::ranges::is_sorted(log_likelihoods));
    EXPECT_EQ(file.number_attribute(lppen_group, "log_evidence"), result.log_evidence());
    EXPECT_NEAR(normalise_log_weights(log_weights), result.log_evidence(),
                std::max(0.5 * result.bayes_factor.error, 0.005))
        << width;

    double variance = 0.0;
    const std::vector<double> y = file.field(table("nested_samples"), "Y");
    for (std::size_t i = 0; i < y.size(); ++i) {
      variance += std::exp(log_weights[i]) * y[i] * y[i];
    }
    EXPECT_NEAR(variance * (1.0 + 1.0 / (width * width)), 1.0,
                4.0 * std::sqrt(2.0 / effective_sample_size(log_weights)))
        << width;
  }
}

TEST_F(LppenGroup, HasLppensColumnsAndStaysAResult) {
  const Result result = write({0.1, 1.0}, "run.h5");
  const Hdf5Reader file(scratch / "run.h5");
  const std::string posterior = table("posterior_samples");

  EXPECT_EQ(file.fields(posterior),
            (std::vector<std::string>{"X", "Y", "deltalogL", "logL", "logPrior", "logw"}));
  EXPECT_EQ(file.number_attribute(posterior, "Z"), 7.0);
  EXPECT_EQ(file.number_attribute(posterior, "FIELD_3_VARY"), 3.0);
  EXPECT_DOUBLE_EQ(file.field(posterior, "logPrior")[5],
                   -0.5 * std::pow(file.field(posterior, "Y")[5], 2));
  EXPECT_EQ(read_result(scratch / "run.h5").samples.values, result.samples.values);
}

TEST_F(LppenGroup, MergingPoolsTheRunsRows) {
  const Result merged = merge_results({write({0.1, 1.0}, "a.h5", 1), write({0.1, 1.0}, "b.h5", 2)});
  const Annex annex = merged_group(merged, {scratch / "a.h5", scratch / "b.h5"});
  write_result(scratch / "both.h5", merged, annex, Ranks());

  const Hdf5Reader file(scratch / "both.h5");
  const std::vector<double> y = file.field(table("posterior_samples"), "Y");
  EXPECT_EQ(file.number_attribute(lppen_group, "log_evidence"), merged.log_evidence());
  EXPECT_EQ(file.number_attribute(table("posterior_samples"), "Z"), 7.0);
  EXPECT_EQ(file.field(table("posterior_samples"), "logPrior").size(), y.size());
  EXPECT_GT(y.size(), 7000U);
  EXPECT_NEAR(std::inner_product(y.begin(), y.end(), y.begin(), 0.0) / y.size(), 1.0 / 101.0, 7e-4);
}

TEST_F(LppenGroup, MergingLppensOwnRunGivesNest2possPosterior) {
  REQUIRE_REFERENCE_DATA();
  const std::filesystem::path folder = testing::reference_data() / "ligo/s6-pulsar05";
  const Result run = read_result(folder / "lppen-nested.hdf");
  write_result(scratch / "posterior.h5", run, merged_group(run, {folder / "lppen-nested.hdf"}), {});

  const Hdf5Reader ours(scratch / "posterior.h5");
  const Hdf5Reader theirs(folder / "lppen-posterior.hdf");
  const std::string posterior = table("posterior_samples");
  const auto mean_h0 = [&](const Hdf5Reader& file) {
    const std::vector<double> values = file.field(posterior, "H0");
    return std::accumulate(values.begin(), values.end(), 0.0) / values.size();
  };
  EXPECT_EQ(ours.fields(posterior), theirs.fields(posterior));
  EXPECT_EQ(ours.number_attribute(posterior, "F0"), theirs.number_attribute(posterior, "F0"));
  EXPECT_NEAR(mean_h0(ours) / mean_h0(theirs), 1.0, 0.015);
  for (const char* name : {"log_evidence", "log_max_likelihood", "information_nats"}) {
    EXPECT_NEAR(ours.number_attribute(lppen_group, name),
                theirs.number_attribute(lppen_group, name), run.bayes_factor.error)
        << name;
  }
}

TEST_F(LppenGroup, SideFilesHaveALineForEachStream) {
  Result result;
  result.quantities.set("snr", 5.0);
  result.quantities.set("streams/detector", std::vector<std::string>{"H1", "L1"});
  result.quantities.set("streams/harmonic", std::vector{2.0, 2.0});
  result.quantities.set("streams/snr", std::vector{3.0, 4.0});
  result.quantities.set("streams/log_noise_evidence", std::vector{10.5, 20.25});
  write_side_files(scratch / "nest.hdf", result);

  EXPECT_EQ(read_file_bytes(scratch / "nest_SNR"),
            "# Recovered SNR\nH1\t2.000\t3.000000e+00\nL1\t2.000\t4.000000e+00\n"
            "Coherent\t5.000000e+00\n");
  EXPECT_EQ(read_file_bytes(scratch / "nest_Znoise"),
            "H1\t2.000\t1.0500000000000000e+01\nL1\t2.000\t2.0250000000000000e+01\n");
}

TEST(PriorDensity, IsTheInverseOfTheTransformsSlope) {
  for (const char* line :
       {"X uniform 1 2", "X gaussian 1 2", "X loguniform 1 9", "X fermidirac 2 3", "X sine",
        "X cosine", "X gmm 2 [[0],[3]] [[[1]],[[4]]] [1,2]"}) {
    const Prior prior = read_prior(TextFile("prior", line));
    const auto excess = [&](double unit) {
      std::vector<double> ends(2);
      prior.transform(std::vector{unit - 1e-4}, std::span(ends).first(1));
      prior.transform(std::vector{unit + 1e-4}, std::span(ends).last(1));
      return log_prior_densities(prior, std::vector{0.5 * (ends[0] + ends[1])})[0] +
             std::log(ends[1] - ends[0]);
    };
    EXPECT_NEAR(excess(0.2), excess(0.9), 1e-4) << line;
  }
}

}  // namespace
}  // namespace ptnest::lppen_files
