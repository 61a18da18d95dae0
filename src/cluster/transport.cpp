#include "cluster/transport.hpp"

#include <mpi.h>
#include <sched.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <climits>
#include <cmath>
#include <deque>
#include <thread>

#include "trapfree/base/error.hpp"
#include "trapfree/cluster/world.hpp"

namespace trapfree::cluster {
namespace {

constexpr std::chrono::microseconds nap(500);

Message goodbye_with(const std::exception_ptr& error) {
  Message goodbye{.kind = Message::Kind::goodbye};
  try {
    if (error) std::rethrow_exception(error);
  } catch (const Dismissed&) {
    return goodbye;
  } catch (const std::exception& failure) {
    goodbye.text = failure.what();
    goodbye.number = dynamic_cast<const InputError*>(&failure) != nullptr ? 1 : 0;
  }
  return goodbye;
}

}  // namespace

/// Sends that are under way, by receiver, so that a stalled rank holds up only its own.
struct Transport::Outbox {
  struct Send {
    MPI_Request request;
    std::shared_ptr<const std::string> bytes;
  };
  std::vector<std::deque<Send>> sends;

  bool retire(int to) {
    for (auto& queue = sends[to]; !queue.empty(); queue.pop_front()) {
      int done = 0;
      MPI_Test(&queue.front().request, &done, MPI_STATUS_IGNORE);
      if (done == 0) return false;
    }
    return true;
  }
};

Transport::Transport() : outbox_(std::make_unique<Outbox>()) {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
  outbox_->sends.resize(size_);
  awaited_farewells_ = rank_ == 0 ? size_ - 1 : 1;
}

Transport::~Transport() { MPI_Finalize(); }

bool Transport::speaks_pmi() {
#ifdef OPEN_MPI
  return false;
#else
  return true;
#endif
}

int Transport::share_of_cores(const std::vector<int>& cores) {
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  std::vector<int> users(CPU_SETSIZE);
  for (const int core : cores) users[core] = 1;
  MPI_Allreduce(MPI_IN_PLACE, users.data(), CPU_SETSIZE, MPI_INT, MPI_SUM, node);
  MPI_Comm_free(&node);
  double share = 0;
  for (const int core : cores) share += 1.0 / users[core];
  return std::max(1, static_cast<int>(std::lround(share)));
}

bool Transport::ranks_are_independent(std::uint64_t work, bool may_part) {
  // A bit that is set on every rank, or on none, survives in the first word or in the second.
  std::array<std::uint64_t, 3> shared{work, ~work, may_part ? 1U : 0U};
  MPI_Allreduce(MPI_IN_PLACE, shared.data(), shared.size(), MPI_UINT64_T, MPI_BAND, MPI_COMM_WORLD);
  return shared[2] == 1 && shared[0] != ~shared[1];
}

void Transport::post(int to, const std::shared_ptr<const std::string>& bytes) {
  if (bytes->size() > INT_MAX) throw std::length_error("a message is larger than 2 GiB");
  outbox_->retire(to);
  auto& send = outbox_->sends[to].emplace_back(Outbox::Send{MPI_REQUEST_NULL, bytes});
  MPI_Isend(bytes->data(), static_cast<int>(bytes->size()), MPI_BYTE, to, 0, MPI_COMM_WORLD, &send.request);
}

void Transport::send(int to, const Message& message) { post(to, std::make_shared<const std::string>(encode(message))); }

void Transport::send_to_workers(const Message& message) {
  const auto bytes = std::make_shared<const std::string>(encode(message));
  for (int worker = 1; worker < size_; ++worker) post(worker, bytes);
}

std::optional<Message> Transport::receive() {
  MPI_Status status;
  int arrived = 0;
  // A probe that finds nothing still moves messages in, which only the next one sees.
  for (int probe = 0; probe < 2 && arrived == 0; ++probe)
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status);
  if (arrived == 0) return std::nullopt;
  int size = 0;
  MPI_Get_count(&status, MPI_BYTE, &size);
  std::string bytes(size, '\0');
  MPI_Recv(bytes.data(), size, MPI_BYTE, status.MPI_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  Message message = decode(bytes);
  message.sender = status.MPI_SOURCE;
  if (message.kind == Message::Kind::goodbye || message.kind == Message::Kind::exit) --awaited_farewells_;
  if (message.kind == Message::Kind::goodbye && !message.text.empty() && !worker_error_) {
    const std::string text = fmt::format("rank {}: {}", message.sender, message.text);
    worker_error_ = message.number == 1 ? std::make_exception_ptr(InputError(text))
                                        : std::make_exception_ptr(std::runtime_error(text));
  }
  return message;
}

std::optional<Message> Transport::poll() {
  auto message = receive();
  if (worker_error_) std::rethrow_exception(worker_error_);
  if (message && message->kind == Message::Kind::exit) throw Dismissed();
  return message;
}

Message Transport::wait() {
  while (true) {
    if (auto message = poll()) return std::move(*message);
    std::this_thread::sleep_for(nap);
  }
}

std::exception_ptr Transport::close(std::exception_ptr error) {
  if (rank_ == 0) {
    send_to_workers({.kind = Message::Kind::exit});
  } else {
    send(0, goodbye_with(error));
  }
  for (int to = 0; to < size_; ++to) {
    while (awaited_farewells_ > 0 || !outbox_->retire(to)) {
      if (!receive()) std::this_thread::sleep_for(nap);
    }
  }
  if (rank_ != 0) return nullptr;
  return error ? std::move(error) : worker_error_;
}

}  // namespace trapfree::cluster
