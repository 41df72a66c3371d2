#pragma once

#include <mpi.h>

#include <cstddef>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace ptnest {

/// What a letter is about. The first two make up a PackedExchange, and the last five the talk of
/// a CallPool or a CallFarm.
enum class Topic { upward, downward, neighbour, offer, refusal, loan, answer, dismissal };

struct Letter {
  std::size_t from;
  Topic topic;
  std::vector<double> values;
};

/// Lists of numbers, of any length, between single ranks. Those from one rank on one topic keep
/// their order, and one that nobody has asked for yet is put by.
class Mailbox {
 public:
  /// Does something else that is waiting, and says whether there was anything.
  using Chore = std::function<bool()>;
  using Values = std::shared_ptr<const std::vector<double>>;

  /// All ranks make it together. It uses tag 0 of the communicator, which must outlive it.
  explicit Mailbox(MPI_Comm parcels);
  ~Mailbox();
  Mailbox(const Mailbox&) = delete;
  Mailbox& operator=(const Mailbox&) = delete;

  /// Does not wait. The letter may not leave until this rank next waits, or calls flush().
  void send(std::size_t to, Topic topic, Values values);
  void send(std::size_t to, Topic topic, std::vector<double> values = {});
  void flush();

  /// Waits for that letter, and does `chore` meanwhile.
  std::vector<double> wait(std::size_t from, Topic topic, const Chore& chore = {});

  /// Puts by the next letter, for which it waits, or all that have arrived.
  void fetch_next();
  void fetch_arrived();

  /// The oldest letter on that topic that has been put by.
  std::optional<Letter> take(Topic topic, std::optional<std::size_t> from = std::nullopt);

 private:
  void post(const Values& owner, const double* start, std::size_t count, std::size_t to, int tag,
            MPI_Comm communicator);

  // A short list travels in its envelope. Of a long one only the length does.
  MPI_Comm envelopes_;
  MPI_Comm parcels_;
  std::deque<Letter> put_by_;
  std::vector<MPI_Request> sending_;
  std::vector<Values> being_sent_;
};

}  // namespace ptnest
