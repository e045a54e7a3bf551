#include "report/html/pulse_log.hpp"

#include <utility>

#include "report/html/packing.hpp"

namespace tapecam::report {
namespace {

constexpr std::size_t pulses_in_a_run = 1 << 16;
constexpr std::size_t maximum_pulse_bytes = 24 << 20;
/// A smoothed reading of a recording can step by several pulses at once, but not by this many.
constexpr double widest_pulse_step = 64;

}  // namespace

void PulseLog::begin(Vec3 start) {
    here_ = start;
    open_ = {start, {start, start}};
}

void PulseLog::add(const control::Sample& sample) {
    if (pulse_ == 0 || !complete_) return;
    constexpr double off_the_grid = 0.01;
    Vec3 left = (sample.at - here_) * (1 / pulse_);
    const bool is_near = squared_length(left) <= widest_pulse_step * widest_pulse_step;
    while (is_near) {
        const auto step_of = [](double pulses) { return pulses > 0.5 ? 1.0 : pulses < -0.5 ? -1.0 : 0.0; };
        const Vec3 step{step_of(left.x), step_of(left.y), step_of(left.z)};
        if (step == Vec3{}) break;
        open_.steps += static_cast<char>(dot(step + Vec3{1, 1, 1}, Vec3{1, 3, 9}));
        left -= step;
    }
    if (squared_length(left) > off_the_grid * off_the_grid) {  // the path of a servo, say
        *this = PulseLog(0);
        return;
    }
    here_ = sample.at;
    open_.bounds.add(here_);
    open_.end = sample.time;
    if (open_.steps.size() >= pulses_in_a_run) close_run();
}

void PulseLog::close_run() {
    if (open_.steps.empty()) return;
    open_.steps = deflated(open_.steps);
    open_.steps.shrink_to_fit();
    kept_bytes_ += open_.steps.size() + sizeof open_;
    complete_ = kept_bytes_ <= maximum_pulse_bytes;
    runs_.push_back(std::exchange(open_, {here_, {here_, here_}, open_.end, open_.end}));
}

}  // namespace tapecam::report
