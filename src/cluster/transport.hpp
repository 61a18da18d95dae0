#pragma once

#include <exception>
#include <memory>
#include <optional>

#include "cluster/message.hpp"

namespace trapfree::cluster {

/// Messages between the master and its workers, over MPI. Nothing here blocks or spins, as MPI's own waits do.
class Transport {
 public:
  Transport();
  Transport(const Transport&) = delete;
  Transport& operator=(const Transport&) = delete;
  ~Transport();

  /// Whether this build's MPI can start from PMI-1 and PMI-2 launchers.
  static bool speaks_pmi();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  /// Divides each of `cores` among the ranks of this node that may use it. Every rank must call it.
  [[nodiscard]] static int share_of_cores(const std::vector<int>& cores);

  /// Whether the ranks differ in their `work`, and every one of them `may_part`. Every rank must call it.
  [[nodiscard]] static bool ranks_are_independent(std::uint64_t work, bool may_part);

  void send(int to, const Message& message);
  void send_to_workers(const Message& message);
  /// The next message, if one has come. Throws Dismissed on a worker that is told to exit, and on the master the
  /// error that a worker has left with.
  std::optional<Message> poll();
  Message wait();
  /// See World::finish.
  std::exception_ptr close(std::exception_ptr error);

 private:
  struct Outbox;

  void post(int to, const std::shared_ptr<const std::string>& bytes);
  std::optional<Message> receive();

  std::unique_ptr<Outbox> outbox_;
  int rank_ = 0;
  int size_ = 1;
  int awaited_farewells_ = 0;
  std::exception_ptr worker_error_;
};

}  // namespace trapfree::cluster
