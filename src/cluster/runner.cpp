#include "trapfree/cluster/runner.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "cluster/checkpoint.hpp"
#include "cluster/job_key.hpp"
#include "cluster/master_loop.hpp"
#include "trapfree/cluster/signals.hpp"

namespace trapfree::cluster {

Runner::Runner(RunSettings settings) : world_(alone_), settings_(std::move(settings)) { start(); }

Runner::Runner(World& world, RunSettings settings) : world_(world), settings_(std::move(settings)) { start(); }

Runner::~Runner() = default;

void Runner::start() {
  if (settings_.threads <= 0) settings_.threads = world_.cores();
  set_time_limit(settings_.time_limit);
  last_save_ = now();
  usage_.resize(world_.size());
  if (is_master() && !settings_.checkpoint.empty()) {
    checkpoint_ = std::make_unique<Checkpoint>(settings_.checkpoint, settings_.command, settings_.former_commands);
  }
}

void Runner::set_time_limit(double seconds) { deadline_ = now() + seconds; }

bool Runner::is_resumed() const { return checkpoint_ && checkpoint_->is_resumed(); }

double Runner::serial_seconds() const { return thread_seconds() - leading_seconds_; }

void Runner::save_checkpoint() {
  if (checkpoint_) checkpoint_->save();
  last_save_ = now();
}

void Runner::remove_checkpoint() {
  if (checkpoint_) checkpoint_->remove();
}

std::string Runner::key_of(const Job& job) const {
  const std::string key = plain_key(part_, job);
  const auto before = times_run_.find(key);
  return before == times_run_.end() ? key : fmt::format("{} #{}", key, before->second + 1);
}

bool Runner::has_stored(const Job& job) {
  const auto ask = [&] { return checkpoint_ && checkpoint_->has_work(key_of(job), job, !part_.empty()) ? "yes" : ""; };
  return !world_.share(ask).empty();
}

void Runner::notice(const std::string& text) {
  if (std::ranges::count(notices_, text) > 0) return;
  notices_.push_back(text);
  if (settings_.on_notice) settings_.on_notice(text);
}

Outcome Runner::run(const Job& job) {
  ++job_number_;
  const std::string key = key_of(job);
  ++times_run_[plain_key(part_, job)];
  return is_master() ? lead(job, key) : follow(job, key);
}

Outcome Runner::lead(const Job& job, const std::string& key) {
  JobState unsaved;
  JobState& state = checkpoint_ ? checkpoint_->state_of(key, job, !part_.empty()) : unsaved;
  for (const std::string& platform : state.platforms) {
    if (platform != job.platform) notice(platform_notice("the checkpoint holds work from", platform, job));
  }
  const std::string signature = signature_of(key, job);
  if (settings_.timed) timings_.emplace_back().label = job.label;
  leading_seconds_ -= thread_seconds();
  const bool complete = MasterLoop(*this, job, signature, state).run();
  leading_seconds_ += thread_seconds();
  // What lies beyond a job's end is only as much as the clock allowed, and is seldom asked for.
  if (complete) state.open.erase(state.open.lower_bound({state.merged, {}}), state.open.end());
  Message outcome{.kind = Message::Kind::outcome,
                  .number = complete ? 1 : 0,
                  .result = {.tallies = {state.total}},
                  .text = signature};
  if (world_.transport_) world_.transport_->send_to_workers(outcome);
  return {std::move(outcome.result.tallies[0]), complete};
}

Outcome Runner::follow(const Job& job, const std::string& key) {
  Transport& transport = *world_.transport_;
  ThreadPool pool(job, settings_.threads);
  const std::string signature = signature_of(key, job);
  transport.send(0, {.kind = Message::Kind::ready,
                     .job = job_number_,
                     .number = settings_.threads,
                     .text = signature,
                     .platform = job.platform});
  bool signal_passed_on = false;
  for (Pause pause;; pause.lengthen()) {
    while (auto message = transport.poll()) {
      if (message->kind == Message::Kind::work) {
        pool.submit(message->batch);
        continue;
      }
      // The master checks the ranks that report in time. One that has fallen behind checks itself here.
      require_same_job(signature, message->kind == Message::Kind::outcome ? message->text : "no job");
      return {std::move(message->result.tallies[0]), message->number == 1};
    }
    for (auto& result : pool.collect(pause.length())) {
      pause.suit(result.seconds);
      pause.restart();
      transport.send(0, {.kind = Message::Kind::result, .job = job_number_, .result = std::move(result)});
    }
    if (caught_signal() != 0 && !signal_passed_on) {
      transport.send(0, {.kind = Message::Kind::signal, .number = caught_signal()});
      signal_passed_on = true;
    }
  }
}

}  // namespace trapfree::cluster
