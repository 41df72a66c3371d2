#include <gtest/gtest.h>

#include <array>

#include "parsers/parsers.hpp"
#include "ptnest/error.hpp"
#include "ptnest/random.hpp"
#include "support/testing.hpp"

namespace ptnest::testing {

void PrintTo(const Parser& parser, std::ostream* stream) {
  *stream << parser.name;
}

namespace {

void mutate(std::string& bytes, Random& random) {
  static const std::array<std::string, 12> awkward = {"nan",
                                                      "1e999",
                                                      "-",
                                                      "0",
                                                      "\n",
                                                      " ",
                                                      ",",
                                                      "\"",
                                                      "[",
                                                      "99999999999999999999",
                                                      std::string(8, '\0'),
                                                      std::string(8, '\xff')};
  const std::size_t at = random.index(bytes.size() + 1);
  const std::size_t length = 1 + random.index(12);
  const std::string& word = awkward[random.index(awkward.size())];
  switch (random.index(6)) {
    case 0:
      bytes.erase(at, length);
      break;
    case 1:
      bytes.insert(at, word);
      break;
    case 2:
      bytes.replace(at, word.size(), word);
      break;
    case 3:
      bytes.replace(at, 1, 1, static_cast<char>(random.index(256)));
      break;
    case 4:
      bytes.insert(at, bytes.substr(random.index(bytes.size() + 1), 4 * length));
      break;
    default:
      bytes.resize(at);
  }
}

std::string replace_line_ends(const std::string& text, const std::string& ending) {
  std::string changed;
  for (const char character : text) {
    changed += character == '\n' ? ending : std::string(1, character);
  }
  return changed;
}

std::string as_utf16(const std::string& ascii) {
  std::string wide = "\xff\xfe";
  for (const char character : ascii) {
    wide += {character, '\0'};
  }
  return wide;
}

std::string name_of(const ::testing::TestParamInfo<Parser>& info) {
  return info.param.name;
}

using AnyParser = ::testing::TestWithParam<Parser>;
using TextParser = ::testing::TestWithParam<Parser>;

TEST_P(AnyParser, ReadsDamagedInputOrRefusesItByName) {
  Random random(1);
  for (const std::string& sample : GetParam().samples) {
    ASSERT_NO_THROW(GetParam().read(sample));
    for (int trial = 0; trial < 1000; ++trial) {
      std::string bytes = sample;
      for (std::size_t left = 1 + random.index(3); left > 0; --left) {
        mutate(bytes, random);
      }
      try {
        GetParam().read(bytes);
      } catch (const InputError& error) {
        ASSERT_TRUE(contains(error.what(), "/input")) << "trial " << trial;
      }
    }
  }
}

TEST_P(TextParser, GivesTheSameHoweverTheFileWasSaved) {
  for (const std::string& sample : GetParam().samples) {
    const std::string clean = GetParam().read(sample);
    for (const std::string& saved :
         {replace_line_ends(sample, "\r\n"), replace_line_ends(sample, "\r"),
          replace_line_ends(sample, "\n\n"), replace_line_ends(sample, "  \n"),
          "\xef\xbb\xbf" + sample, as_utf16(replace_line_ends(sample, "\r\n")),
          sample.substr(0, sample.size() - 1)}) {
      EXPECT_EQ(GetParam().read(saved), clean);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Each, AnyParser, ::testing::ValuesIn(all_parsers()), name_of);
INSTANTIATE_TEST_SUITE_P(Each, TextParser, ::testing::ValuesIn(text_parsers()), name_of);

}  // namespace

}  // namespace ptnest::testing
