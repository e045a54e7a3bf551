// A motion as the modulator sees it, to be pulled one step at a time. A motion pushes, and the recorder must draw on
// two at once, so each plays in a thread of its own into a short queue.
#pragma once

#include <condition_variable>
#include <cstdint>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "control/motion.hpp"

namespace tapecam::dpm {

struct Step {
    enum class Kind : std::uint8_t { change, stop, planned_stop, reel_end, end };

    Seconds time{};
    Pulses at{};  ///< from the start
    bool f1 = false;
    bool f2 = false;
    Kind kind = Kind::change;
};

struct StepOptions {
    double pulse = 0;                      ///< millimetres
    Seconds stop_rest{};                   ///< put in after each stop in mid-tape
    std::vector<std::size_t> reel_ends{};  ///< how many blocks precede each, in rising order
};

class StepStream {
public:
    StepStream(const control::Motion& motion, StepOptions options);
    ~StepStream();
    StepStream(const StepStream&) = delete;
    StepStream& operator=(const StepStream&) = delete;

    /// The last step is an `end`, which stays.
    [[nodiscard]] const Step& next() const { return batch_[taken_]; }
    void advance() {
        if (next().kind != Step::Kind::end && ++taken_ == batch_.size()) fetch();
    }

private:
    class Writer;

    void fetch();
    void deliver(std::vector<Step> batch);

    std::vector<Step> batch_;
    std::size_t taken_ = 0;
    std::mutex guard_;
    std::condition_variable changed_;
    std::deque<std::vector<Step>> queue_;
    std::exception_ptr failure_;
    bool abandoned_ = false;
    std::jthread player_;
};

}  // namespace tapecam::dpm
