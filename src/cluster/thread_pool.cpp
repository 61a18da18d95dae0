#include "cluster/thread_pool.hpp"

#include <utility>

namespace trapfree::cluster {

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(mutex_);
    cancelled_ = true;
  }
  work_came_.notify_all();
  for (auto& thread : threads_) thread.join();
}

void ThreadPool::submit(Batch batch) {
  if (threads_.size() < most_threads_) threads_.emplace_back([this] { serve(); });
  {
    const std::lock_guard lock(mutex_);
    waiting_.push_back(std::move(batch));
  }
  work_came_.notify_one();
}

std::vector<BatchResult> ThreadPool::collect(std::chrono::microseconds patience) {
  std::unique_lock lock(mutex_);
  if (patience.count() > 0) result_came_.wait_for(lock, patience, [&] { return !finished_.empty() || error_; });
  if (error_) std::rethrow_exception(error_);
  return std::exchange(finished_, {});
}

void ThreadPool::serve() {
  try {
    const Job::Worker whole = job_.make_splitting_worker ? nullptr : job_.make_worker(cancelled_);
    const Job::SplittingWorker splitting = whole ? nullptr : job_.make_splitting_worker(cancelled_);
    double processor_time = 0;  // So the first task of a thread also bears the making of its worker.
    std::unique_lock lock(mutex_);
    while (true) {
      work_came_.wait(lock, [&] { return cancelled_ || !waiting_.empty(); });
      if (cancelled_) return;
      const Batch batch = std::move(waiting_.front());
      waiting_.pop_front();
      lock.unlock();
      BatchResult result{batch.first, -now(), {}};
      for (std::uint64_t i = 0; i < batch.count && !cancelled_; ++i) {
        if (whole) {
          result.tallies.push_back(whole(batch.first + i));
        } else {
          result.tallies.push_back(
              splitting(batch.pieces.empty() ? Piece{batch.first + i} : batch.pieces[i], result.rests.emplace_back()));
        }
        if (!batch.timed) continue;
        const double before = std::exchange(processor_time, thread_seconds());
        result.times.push_back(static_cast<float>(processor_time - before));
      }
      result.seconds += now();
      lock.lock();
      finished_.push_back(std::move(result));
      result_came_.notify_one();
    }
  } catch (...) {
    const std::lock_guard lock(mutex_);
    error_ = std::current_exception();
    result_came_.notify_one();
  }
}

}  // namespace trapfree::cluster
