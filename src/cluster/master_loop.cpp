#include "cluster/master_loop.hpp"

#include <algorithm>

#include "cluster/job_key.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/cluster/signals.hpp"

namespace trapfree::cluster {

Runner::MasterLoop::MasterLoop(Runner& runner, const Job& job, std::string signature, JobState& state)
    : runner_(runner),
      job_(job),
      signature_(std::move(signature)),
      state_(state),
      transport_(runner.world_.transport_.get()),
      dispatcher_(job, state, runner.settings_.timed ? &runner.timings_.back() : nullptr),
      pool_(job, runner.settings_.threads),
      ranks_(runner.world_.size()),
      begin_(now()),
      deadline_(begin_ + job.time_share * (runner.deadline_ - begin_)),
      first_task_(dispatcher_.tasks_reached()),
      first_fraction_(fraction_done()) {}

Runner::MasterLoop::~MasterLoop() {
  const double end = now();
  runner_.job_seconds_ += end - begin_;
  // A thread in the middle of a batch was not idle, though its work is thrown away.
  for (std::size_t rank = 0; rank < ranks_.size(); ++rank) {
    RankUsage& usage = runner_.usage_[rank];
    usage.busy_seconds += std::min(ranks_[rank].held, usage.threads) * (end - ranks_[rank].last_heard);
  }
}

bool Runner::MasterLoop::run() {
  using namespace std::chrono_literals;
  admit(0, runner_.settings_.threads, job_.platform);
  double last_report = begin_;
  double last_round = 0;
  for (; !dispatcher_.is_finished(); pause_.lengthen()) {
    const double time = now();
    if (signal_ != 0 || caught_signal() != 0) {
      save();
      throw Interrupted(std::max(signal_, caught_signal()));
    }
    if (time >= deadline_) break;
    if (time - runner_.last_save_ >= runner_.settings_.checkpoint_interval) save();
    if (time - last_report >= 0.2) report(last_report = time);
    // A rank is served when it reports. This round is for those that were left without work.
    if (time - last_round >= 0.01) {
      for (int rank = 0; rank < runner_.world_.size(); ++rank) hand_out(rank, last_round = time);
    }
    const bool busy = transport_ != nullptr && read_messages();
    if (busy) pause_.restart();
    if (dispatcher_.is_finished()) break;
    const auto patience = transport_ == nullptr ? 20'000us : pause_.length();
    for (auto& result : pool_.collect(busy ? 0us : patience)) accept(0, std::move(result));
  }
  if (job_.flush && runner_.checkpoint_) job_.flush();
  return dispatcher_.is_finished();
}

void Runner::MasterLoop::admit(int rank, int threads, const std::string& platform) {
  if (platform != job_.platform) runner_.notice(platform_notice("another rank uses", platform, job_));
  // A few spare batches keep the threads busy while a message is on its way.
  ranks_[rank] = {.room = threads + (threads + 3) / 4, .last_heard = now(), .platform = platform};
  runner_.usage_[rank].threads = threads;
  dispatcher_.add_threads(threads);
}

void Runner::MasterLoop::accept(int rank, BatchResult result) {
  runner_.usage_[rank].tasks += result.tallies.size();
  runner_.usage_[rank].busy_seconds += result.seconds;
  pause_.suit(result.seconds);
  dispatcher_.accept(std::move(result));
  Rank& sender = ranks_[rank];
  if (!sender.platform.empty()) state_.platforms.insert(sender.platform);
  ++sender.room;
  --sender.held;
  hand_out(rank, sender.last_heard = now());
}

void Runner::MasterLoop::hand_out(int rank, double time) {
  for (; ranks_[rank].room > 0; --ranks_[rank].room, ++ranks_[rank].held) {
    const auto batch = dispatcher_.assign(rank, time);
    if (!batch) return;
    if (rank == 0) {
      pool_.submit(*batch);
    } else {
      transport_->send(rank, {.kind = Message::Kind::work, .batch = *batch});
    }
  }
}

bool Runner::MasterLoop::read_messages() {
  int count = 0;
  for (; count < 64; ++count) {
    auto message = transport_->poll();
    if (!message) break;
    if (message->kind == Message::Kind::signal) signal_ = message->number;
    if (message->job != runner_.job_number_) continue;
    if (message->kind == Message::Kind::result) accept(message->sender, std::move(message->result));
    if (message->kind == Message::Kind::ready) {
      at_place(fmt::format("rank {}", message->sender), [&] { require_same_job(message->text, signature_); });
      admit(message->sender, message->number, message->platform);
      hand_out(message->sender, now());
    }
  }
  return count > 0;
}

void Runner::MasterLoop::save() {
  if (job_.flush && runner_.checkpoint_) job_.flush();
  runner_.save_checkpoint();
}

double Runner::MasterLoop::fraction_done() const {
  if (job_.progress) return std::min(job_.progress(state_.total), 1.0);
  return dispatcher_.tasks_reached() / std::max(static_cast<double>(job_.tasks), 1.0);
}

void Runner::MasterLoop::report(double time) const {
  if (!runner_.settings_.on_progress) return;
  const double seconds = time - begin_;
  const double fraction = fraction_done();
  const double gained = fraction - first_fraction_;
  const double left = gained > 0 ? seconds * (1 - fraction) / gained : no_time_limit;
  runner_.settings_.on_progress({job_.label, job_.status ? job_.status(state_.total) : "", fraction, seconds,
                                 (dispatcher_.tasks_reached() - first_task_) / seconds,
                                 std::min(left, deadline_ - time)});
}

}  // namespace trapfree::cluster
