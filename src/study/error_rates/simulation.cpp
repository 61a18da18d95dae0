#include "trapfree/study/simulation.hpp"

#include <algorithm>
#include <cmath>

#include "trapfree/base/bits.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/base/text.hpp"
#include "trapfree/decode/frame_source.hpp"

namespace trapfree {
namespace {

/// How many frames each task has. The first are few, so that a point in the waterfall ends soon; they double up to a
/// few hundredths of a second. In a long run they grow 16 times more, so that one master can feed a large cluster.
/// The sizes depend on neither budget nor machine, so a run can be continued.
class TaskSizes {
 public:
  TaskSizes(const TannerGraph& graph, const DecoderSettings& decoder) {
    const std::uint64_t scale = decoder.is_soft() ? 1 : 8;
    const std::uint64_t most =
        scale * std::clamp(100'000'000 / std::max(graph.edges(), graph.variables()), 512, 1 << 20);
    for (std::uint64_t size = 64 * scale; size < most; size *= 2) sizes_.insert(sizes_.end(), 4, size);
    for (std::uint64_t size = most; size < 16 * most; size *= 2) sizes_.insert(sizes_.end(), 1024, size);
    sizes_.push_back(16 * most);
  }

  [[nodiscard]] std::uint64_t of(std::uint64_t task) const {
    return sizes_[std::min<std::uint64_t>(task, sizes_.size() - 1)];
  }

  struct Cut {
    std::uint64_t whole_tasks;
    std::uint64_t rest;
  };
  [[nodiscard]] Cut cut(std::uint64_t frames) const {
    std::uint64_t task = 0;
    for (; task < sizes_.size() && frames >= of(task); ++task) frames -= of(task);
    return {task + frames / of(task), frames % of(task)};
  }

 private:
  std::vector<std::uint64_t> sizes_;
};

/// The simulation of one point.
class PointRun {
 public:
  PointRun(const Code& code, const SimulationRequest& request, const Channel& channel, const Encoder* encoder)
      : code_(code),
        request_(request),
        channel_(channel),
        encoder_(encoder),
        sizes_(code.graph, request.decoder),
        name_(fmt::format("{} {}", channel_names()[static_cast<int>(channel.kind)], channel.parameter)) {}

  SimulatedPoint run(cluster::Runner& runner, double time_share, bool& complete) const {
    const auto [whole_tasks, rest] = sizes_.cut(request_.max_frames);
    cluster::Job whole = job(0, whole_tasks, UINT64_MAX);
    whole.time_share = time_share;
    cluster::Outcome outcome = runner.run(whole);
    // A last task that the budget cuts short is a job of its own, which a larger budget does not build on.
    if (outcome.complete && rest > 0 && !whole.is_done(outcome.total) &&
        outcome.total.count("frames") < request_.max_frames) {
      cluster::Outcome last = runner.run(job(whole_tasks, 1, rest));
      whole.merge(outcome.total, std::move(last.total));
      outcome.complete = last.complete;
    }
    complete = complete && outcome.complete;
    const cluster::Tally& total = outcome.total;
    return {channel_.parameter,
            {request_.seed},
            total.count("frames"),
            total.count("errors"),
            total.count("bits"),
            total.count("undetected"),
            total.count("iterations"),
            total.counts_under("end "),
            redraw(total.rows_of("failed"))};
  }

 private:
  [[nodiscard]] Transmitter transmitter(std::uint64_t task) const {
    return {code_, channel_, Random(request_.seed, fingerprint(name_), task), encoder_};
  }

  [[nodiscard]] cluster::Job job(std::uint64_t first_task, std::uint64_t tasks, std::uint64_t most_frames) const {
    cluster::Job job{fmt::format("{} simulate {}, {}, seed {}, codewords {}, saving {}, from task {}, cut at {}",
                                 code_.fingerprint(), name_, request_.decoder.text(), request_.seed,
                                 encoder_ != nullptr, request_.saved_failures, first_task, most_frames),
                     name_, tasks};
    job.make_worker = [=, this](const std::atomic<bool>& cancelled) {
      return [=, this, &cancelled, decoder = std::shared_ptr(make_decoder(code_, request_.decoder)),
              namer = EndingNamer(code_.graph)](std::uint64_t task) mutable {
        task += first_task;
        return decode_task(task, std::min(sizes_.of(task), most_frames), *decoder, namer, cancelled);
      };
    };
    job.platform = current_vector_target();
    job.merge = [this](cluster::Tally& total, cluster::Tally&& part) {
      total.add(std::move(part), request_.saved_failures);
    };
    job.is_done = [this](const cluster::Tally& total) { return total.count("errors") >= request_.max_errors; };
    job.progress = [this](const cluster::Tally& total) {
      return std::max(static_cast<double>(total.count("errors")) / static_cast<double>(request_.max_errors),
                      static_cast<double>(total.count("frames")) / static_cast<double>(request_.max_frames));
    };
    job.status = [](const cluster::Tally& total) {
      return fmt::format("{} errors in {} frames", total.count("errors"), total.count("frames"));
    };
    return job;
  }

  cluster::Tally decode_task(std::uint64_t task, std::uint64_t frames, Decoder& decoder, EndingNamer& namer,
                             const std::atomic<bool>& cancelled) const {
    cluster::Tally tally;
    Transmitter source = transmitter(task);
    std::uint64_t sent = 0;
    std::vector<cluster::Tally::Row> failed;
    const auto fill = [&](Frame& frame) {
      if (sent == frames || cancelled.load(std::memory_order_relaxed)) return false;
      frame.id = sent++;
      source.send(frame);
      return true;
    };
    const std::uint64_t iterations = decode_frames(decoder, fill, [&](const Failure& failure) {
      ++tally.counts["errors"];
      tally.counts["bits"] += failure.wrong.size();
      if (failure.undetected) ++tally.counts["undetected"];
      ++tally.counts["end " + namer.name(failure.trapped)];
      if (request_.saved_failures > 0)
        failed.push_back(
            {static_cast<int>(task >> 30), static_cast<int>(task % (1 << 30)), static_cast<int>(failure.id)});
    });
    tally.counts["frames"] = frames;
    tally.counts["iterations"] = iterations;
    std::ranges::sort(failed);
    failed.resize(std::min(length(failed), request_.saved_failures));
    if (!failed.empty()) tally.rows["failed"] = std::move(failed);
    return tally;
  }

  /// Workers report only where a failed frame stands in its task; here it is drawn again.
  [[nodiscard]] std::vector<Frame> redraw(const std::vector<cluster::Tally::Row>& places) const {
    std::vector<Frame> frames;
    for (auto place = places.begin(); place != places.end();) {
      const auto task_of = [](const cluster::Tally::Row& row) {
        return static_cast<std::uint64_t>(row[0]) << 30 | row[1];
      };
      const std::uint64_t task = task_of(*place);
      Transmitter source = transmitter(task);
      Frame frame;
      for (int index = 0; place != places.end() && task_of(*place) == task; ++index) {
        source.send(frame);
        if (index != (*place)[2]) continue;
        frames.push_back(frame);
        ++place;
      }
    }
    return frames;
  }

  const Code& code_;
  const SimulationRequest& request_;
  Channel channel_;
  const Encoder* encoder_;
  TaskSizes sizes_;
  std::string name_;
};

}  // namespace

std::vector<Channel> channels_for(const Code& code, ChannelKind kind, const std::vector<double>& points) {
  const double rate = kind == ChannelKind::awgn ? 1.0 * dimension(code.graph) / code.transmitted() : 1;
  std::vector<Channel> channels;
  for (const double point : points) channels.emplace_back(Channel{kind, point, rate}).validate();
  return channels;
}

std::vector<double> default_points(ChannelKind kind, double rate) {
  rate = std::clamp(rate, 0.05, 0.99);
  std::vector<double> points;
  if (kind == ChannelKind::awgn) {
    const double shannon_limit = 10 * std::log10((std::pow(4, rate) - 1) / (2 * rate));
    for (int step = 0; step < 5; ++step) points.push_back(std::round(2 * shannon_limit + 3 + step) / 2);
    return points;
  }
  double at_capacity = 0.5;
  while (1 + at_capacity * std::log2(at_capacity) + (1 - at_capacity) * std::log2(1 - at_capacity) < rate)
    at_capacity *= 0.99;
  for (const double part : {0.55, 0.45, 0.35, 0.25, 0.15})
    points.push_back(parse_real(fmt::format("{:.2g}", part * at_capacity), 0, 1));
  return points;
}

Simulation simulate(cluster::Runner& runner, const Code& code, const SimulationRequest& request) {
  request.decoder.validate();
  const std::vector<Channel> channels = channels_for(code, request.channel, request.points);
  const auto encoder = request.random_codewords ? std::make_unique<Encoder>(code.graph) : nullptr;
  Simulation simulation{request};
  for (int i = 0; i < length(channels); ++i) {
    const PointRun run(code, request, channels[i], encoder.get());
    const SimulatedPoint& point =
        simulation.points.emplace_back(run.run(runner, 1.0 / (length(channels) - i), simulation.complete));
    if (request.target_fer > 0 && point.frames > 0 && point.fer() <= request.target_fer) break;
  }
  return simulation;
}

}  // namespace trapfree
