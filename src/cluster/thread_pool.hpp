#pragma once

#include <chrono>
#include <condition_variable>
#include <ctime>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>

#include "cluster/message.hpp"

namespace trapfree::cluster {

/// The computing threads of one rank for one job. Destroying it cancels what they are doing.
class ThreadPool {
 public:
  ThreadPool(const Job& job, int threads) : job_(job), most_threads_(threads) {}
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  void submit(Batch batch);
  /// The finished batches, after waiting up to `patience` for the first. Rethrows what a task threw.
  std::vector<BatchResult> collect(std::chrono::microseconds patience);

 private:
  void serve();

  const Job& job_;
  std::size_t most_threads_;
  std::atomic<bool> cancelled_ = false;
  std::mutex mutex_;
  std::condition_variable work_came_;
  std::condition_variable result_came_;
  std::deque<Batch> waiting_;
  std::vector<BatchResult> finished_;
  std::exception_ptr error_;
  std::vector<std::thread> threads_;
};

/// Seconds on a steady clock.
inline double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// The processor time of the calling thread.
inline double thread_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

}  // namespace trapfree::cluster
