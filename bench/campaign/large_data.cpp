// Passes an array of over 2 GiB through the collectives, a checkpoint and a result, and checks each
// value. A rank needs up to four times the array's size in memory.
// Usage: mpirun -n 2 large_data FOLDER [MEGABYTES]

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <string>
#include <vector>

#include "engine/parallel/transfer.hpp"
#include "engine/store/checkpoint_file.hpp"
#include "engine/store/hdf5_record.hpp"

namespace ptnest {
namespace {

std::vector<double> count_up(Share share) {
  std::vector<double> values(share.size());
  std::iota(values.begin(), values.end(), static_cast<double>(share.begin));
  return values;
}

bool counts_up(const std::vector<double>& values, std::size_t count) {
  double expected = 0.0;
  return values.size() == count &&
         std::ranges::all_of(values, [&](double value) { return value == expected++; });
}

void report(const char* what, bool is_right, const Ranks& ranks) {
  if (ranks.maximum(is_right ? 0 : 1) != 0) {
    throw std::runtime_error(fmt::format("{} is wrong", what));
  }
  if (ranks.is_coordinator()) {
    fmt::print("{} is right\n", what);
  }
}

/// The last rank gives it all, so that one rank's part passes 2 GiB too.
void check_messages(std::size_t bytes, const Ranks& ranks) {
  const std::string own(ranks.rank() + 1 == ranks.size() ? bytes : 0, 'x');
  const auto is_whole = [&](std::string_view text) {
    return text.size() == bytes && text.find_first_not_of('x') == std::string_view::npos;
  };
  report("collect", is_whole(ranks.collect(own).back()), ranks);

  bool has_arrived = !ranks.is_coordinator();
  send_to_coordinator(
      ranks, [&](const Send& send) { send(own); },
      [&](std::size_t /*rank*/, std::string_view message) { has_arrived |= is_whole(message); });
  report("send_to_coordinator", has_arrived, ranks);
}

bool checkpoint_reads_back(const std::filesystem::path& path, std::size_t count) {
  CheckpointFile file(path);
  {
    Record state;
    state.set("values", count_up({0, count}));
    file.save(state);
  }
  const bool is_right = counts_up(file.load().state.value().numbers("values"), count);
  file.remove();
  return is_right;
}

void check_result(const std::filesystem::path& path, std::size_t count, const Ranks& ranks) {
  const Share share = ranks.share(count);
  const std::vector<double> own = count_up(share);
  write_hdf5_record(path, "test", {}, {{"values", count, 0, {{share.begin, own}}}}, ranks);

  bool is_right = true;
  ranks.on_coordinator([&] {
    is_right = counts_up(Hdf5Reader(path).numbers("values"), count);
    std::filesystem::remove(path);
  });
  report("HDF5", is_right, ranks);
}

}  // namespace
}  // namespace ptnest

int main(int argc, char** argv) {
  using namespace ptnest;
  try {
    const std::vector<std::string> words(argv, argv + argc);
    const std::filesystem::path folder = words.at(1);
    const std::size_t bytes = 1'000'000 * (argc > 2 ? std::stoul(words[2]) : 2200);
    const std::size_t count = bytes / sizeof(double);

    const MpiSession session;
    const Ranks& ranks = session.world();
    report("join", counts_up(ranks.join(count_up(ranks.share(count))), count), ranks);
    check_messages(bytes, ranks);
    report("checkpoint",
           !ranks.is_coordinator() || checkpoint_reads_back(folder / "large.checkpoint", count),
           ranks);
    check_result(folder / "large.h5", count, ranks);
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 1;
  }
}
