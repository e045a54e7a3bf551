#include "dpm/record/steps.hpp"

#include <algorithm>
#include <utility>

#include "dpm/format.hpp"

namespace tapecam::dpm {
namespace {

constexpr std::size_t steps_a_batch = 8192;
constexpr std::size_t maximum_queued_batches = 8;

/// Unwinds a motion whose steps are no longer wanted.
struct Abandoned {};

}  // namespace

class StepStream::Writer final : public control::MotionSink {
public:
    Writer(StepStream& stream, const StepOptions& options) : stream_(stream), options_(options) {}

    void begin(Vec3 start) override { start_ = start; }
    void block(const control::Block& block) override {
        close_block();
        if (reel_ < options_.reel_ends.size() && options_.reel_ends[reel_] == blocks_) {
            add(block_end_, Step::Kind::reel_end);
            ++reel_;
        }
        if (block.switches.spindle != step_.f1 || block.switches.coolant != step_.f2) {
            step_.f1 = block.switches.spindle;
            step_.f2 = block.switches.coolant;
            add(block.start, Step::Kind::change);
        }
        ++blocks_;
        halt_ = block.halt;
        block_end_ = block.start + block.duration;
    }
    void samples(std::span<const control::Sample> samples) override {
        const double pulses_per_mm = 1 / options_.pulse;
        for (const control::Sample& sample : samples) {
            step_.at = nearest_pulses((sample.at - start_) * pulses_per_mm);
            add(sample.time, Step::Kind::change);
        }
    }
    void end(Seconds time) override { end_ = time; }

    void finish() {
        close_block();
        add(end_, Step::Kind::end);
    }

private:
    void close_block() {
        if (halt_ != control::Halt::stop && halt_ != control::Halt::planned_stop) return;
        add(block_end_, halt_ == control::Halt::stop ? Step::Kind::stop : Step::Kind::planned_stop);
        rested_ += options_.stop_rest;
    }

    void add(Seconds time, Step::Kind kind) {
        step_.time = std::max(step_.time, time + rested_);
        step_.kind = kind;
        if (batch_.empty()) batch_.reserve(steps_a_batch);
        batch_.push_back(step_);
        if (batch_.size() == steps_a_batch || kind == Step::Kind::end) stream_.deliver(std::exchange(batch_, {}));
    }

    StepStream& stream_;
    const StepOptions& options_;
    std::vector<Step> batch_;
    Step step_;
    Vec3 start_;
    Seconds rested_;
    Seconds block_end_;
    Seconds end_;
    control::Halt halt_ = control::Halt::none;
    std::size_t blocks_ = 0;
    std::size_t reel_ = 0;
};

StepStream::StepStream(const control::Motion& motion, StepOptions options)
    : player_([this, &motion, options = std::move(options)] {
          try {
              Writer writer(*this, options);
              motion(writer);
              writer.finish();
          } catch (...) {
              const std::scoped_lock lock(guard_);
              failure_ = std::current_exception();
              changed_.notify_all();
          }
      }) {
    fetch();
}

StepStream::~StepStream() {
    const std::scoped_lock lock(guard_);
    abandoned_ = true;
    changed_.notify_all();
}

void StepStream::deliver(std::vector<Step> batch) {
    std::unique_lock lock(guard_);
    changed_.wait(lock, [&] { return abandoned_ || queue_.size() < maximum_queued_batches; });
    if (abandoned_) throw Abandoned{};
    queue_.push_back(std::move(batch));
    changed_.notify_all();
}

void StepStream::fetch() {
    std::unique_lock lock(guard_);
    changed_.wait(lock, [&] { return failure_ || !queue_.empty(); });
    if (queue_.empty()) std::rethrow_exception(failure_);
    batch_ = std::move(queue_.front());
    queue_.pop_front();
    taken_ = 0;
    changed_.notify_all();
}

}  // namespace tapecam::dpm
