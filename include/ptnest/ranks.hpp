#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace ptnest {

/// The half-open range of items that one rank works on.
struct Share {
  std::size_t begin = 0;
  std::size_t end = 0;

  std::size_t size() const { return end - begin; }
};

/// A group of processes. The default is this process alone, which needs no MPI. Every method that
/// communicates must be called by all ranks of the group, in the same order.
class Ranks {
 public:
  struct Handle;

  Ranks() = default;
  explicit Ranks(std::shared_ptr<const Handle> handle);

  std::size_t rank() const { return rank_; }
  std::size_t size() const { return size_; }
  bool is_coordinator() const { return rank_ == 0; }

  /// This rank's part of `count` items. Parts are contiguous, in rank order, and as even as can
  /// be; with fewer items than ranks, the last ranks get none.
  Share share(std::size_t count) const;

  /// Every rank's `values`, joined in rank order.
  std::vector<double> join(std::vector<double> values) const;

  /// Every rank's `text`, in rank order.
  std::vector<std::string> collect(const std::string& text) const;

  /// The coordinator's `text`.
  std::string broadcast(std::string text) const;

  /// Replaces each count by its sum over the ranks. Counts must be whole numbers, whose sum does
  /// not depend on the order.
  void add_counts(std::span<double> counts) const;

  /// The largest of the ranks' values.
  int maximum(int value) const;

  /// Runs `action`, which must not communicate. If it throws on any rank, every rank throws the
  /// first such rank's message: as an InputError if it was one, or else as a std::runtime_error.
  void all_or_none(const std::function<void()>& action) const;

  /// As all_or_none, with the action on the coordinator alone.
  void on_coordinator(const std::function<void()>& action) const {
    all_or_none(is_coordinator() ? action : [] {});
  }

  /// Trades values with rank - 1 and rank + 1, in place. An empty span skips that side, and the
  /// neighbour must then skip it too. Only the ranks concerned take part.
  void trade_with_neighbours(std::span<double> previous, std::span<double> next) const;

  /// The ranks that give the same `group`, in their present order.
  Ranks split(std::size_t group) const;

  /// The MPI communicator (see parallel/handle.hpp), or null for a lone process.
  const Handle* handle() const { return handle_.get(); }

 private:
  std::shared_ptr<const Handle> handle_;
  std::size_t rank_ = 0;
  std::size_t size_ = 1;
};

/// Starts MPI if a launcher started this process, and ends it on destruction. Without a launcher
/// MPI stays off, which saves its start-up time.
class MpiSession {
 public:
  /// Throws InputError if the launcher started more tasks than MPI sees, which happens when the
  /// launcher belongs to another MPI library.
  MpiSession();
  ~MpiSession();
  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;

  const Ranks& world() const { return world_; }

  /// Each rank's last call. Returns the exit status for all, and has `report` called once, with the
  /// first failed rank's message, if any gives one. A failed rank that the others do not join
  /// within seconds, because they wait for it elsewhere, reports and then ends them all.
  int conclude(int status, const std::string& failure,
               const std::function<void(const std::string&)>& report) const;

 private:
  Ranks world_;
  Ranks exit_;  // A communicator of its own, which no unfinished exchange can block.
  bool started_ = false;
};

}  // namespace ptnest
