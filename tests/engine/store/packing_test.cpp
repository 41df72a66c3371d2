#include "engine/store/packing.hpp"

#include <gtest/gtest.h>
#include <zlib.h>

#include <vector>

#include "ptnest/random.hpp"

namespace ptnest {
namespace {

// Each byte of an element is zero, steady, in runs, or noise.
TEST(Packing, ZlibGivesBackTheShuffledBytes) {
  constexpr std::size_t element_bytes = 6;
  Random random(1);
  for (const std::size_t count : {1, 255, 256, 5000, 70'000}) {
    std::vector<std::byte> bytes;
    std::vector<std::byte> planes(count * element_bytes);
    for (std::size_t element = 0; element < count; ++element) {
      std::size_t place = 0;
      for (const std::size_t value : {0UL, random.index(256), 7UL, 0UL, element / 99, 0UL}) {
        bytes.push_back(static_cast<std::byte>(value));
        planes[place++ * count + element] = bytes.back();
      }
    }

    const std::string packed = pack_by_planes(bytes, element_bytes);
    std::vector<std::byte> unpacked(bytes.size());
    uLongf size = unpacked.size();
    ASSERT_EQ(uncompress(reinterpret_cast<Bytef*>(unpacked.data()), &size,
                         reinterpret_cast<const Bytef*>(packed.data()), packed.size()),
              Z_OK);
    EXPECT_TRUE(size == bytes.size() && unpacked == planes) << count;
    EXPECT_LT(packed.size(), 1.1 * count + 200);
  }
}

}  // namespace
}  // namespace ptnest
