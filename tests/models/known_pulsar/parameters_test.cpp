#include "models/known_pulsar/parameters.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "support/testing.hpp"

namespace ptnest::known_pulsar {
namespace {

using testing::refuses;

ParFile par(const std::string& text, const std::string& name = "pulsar.par") {
  return ParFile(TextFile(name, text));
}

Prior prior(const std::string& text) {
  return read_prior(TextFile("prior.txt", text), parameter_rules());
}

TEST(AmplitudePrior, KeepsToThePhysicalRangesAndWrapsThePhase) {
  const Prior read = prior(
      "h0 gaussian 0 1e-24\nPHI0 uniform 0 3.14159265359\nPSI uniform 0 1.57079632679\n"
      "COSIOTA gaussian 0.9 0.5\n");

  EXPECT_EQ(read.parameters()[0].name, "H0");
  EXPECT_EQ(read.parameters()[0].lower, 0.0);
  EXPECT_TRUE(read.parameters()[1].periodic);
  EXPECT_FALSE(read.parameters()[2].periodic);
  EXPECT_EQ(read.parameters()[3].upper, 1.0);
}

TEST(AmplitudePrior, RefusesAnotherParameterByName) {
  EXPECT_TRUE(refuses([] { prior("H0 uniform 0 1\nF0 gaussian 10 1e-8\n"); },
                      "prior.txt:2: 'F0' is not supported"));
}

TEST(ParAmplitudes, AreReadWithEitherInclination) {
  const Amplitudes read = read_amplitudes(par("H0 1e-25\nIOTA 2\nPSI 0.3\nC22 0\n"));

  EXPECT_EQ(read.h0, 1e-25);
  EXPECT_EQ(read.phi0, 0.0);
  EXPECT_EQ(read.psi, 0.3);
  EXPECT_DOUBLE_EQ(read.cos_iota, std::cos(2.0));
}

TEST(ParAmplitudes, AreRefusedOutOfRangeOrInAnotherModel) {
  const std::pair<const char*, const char*> cases[] = {
      {"H0 -1e-25\n", "pulsar.par:1: H0 cannot be negative"},
      {"H0 1e-25\nCOSIOTA 1.2\n", "pulsar.par:2: COSIOTA must be"},
      {"COSIOTA 0.5\nIOTA 0.5\n", "pulsar.par:2: IOTA and COSIOTA disagree"},
      {"F0 10\nC22 1e-25\n", "pulsar.par:2: C22 is not supported"},
  };
  for (const auto& entry : cases) {
    EXPECT_TRUE(refuses([&] { read_amplitudes(par(entry.first)); }, entry.second));
  }
}

TEST(InjectionPhase, MustBeThatOfTheHeterodyne) {
  const ParFile heterodyne = par("RAJ 12:24:00.00\nDECJ 56:01:00\nF0 100.01 1 1e-9\nUNITS TDB\n");
  const auto check = [&](const std::string& text) {
    require_same_phase(par(text, "injection.par"), heterodyne);
  };

  EXPECT_NO_THROW(check("RA 12:24:00\nF0 1.0001e2\nUNITS tdb\nH0 1e-25\n"));
  EXPECT_TRUE(refuses([&] { check("H0 1e-25\nF0 100.0100001\n"); }, "injection.par:2: F0 is not"));
  EXPECT_TRUE(refuses([&] { check("F1 -1e-10\n"); }, "injection.par:1: F1 is not"));
  EXPECT_TRUE(refuses([&] { check("DECJ -56:01:00\n"); }, "injection.par:1: DECJ is not"));
}

}  // namespace
}  // namespace ptnest::known_pulsar
