// The straight pieces of the tip's path, numbered in order. A control without pulses draws an arc as hundreds of them,
// so those of one curve are held as a run: its chord, and for each corner a small offset from that chord.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <span>

#include "control/motion.hpp"

namespace tapecam::verify {

struct PathSegment {
    Vec3 from{};
    Vec3 to{};
    Seconds start{};
    Seconds end{};
    std::size_t first_step = 0;
    float wander = 0;
    std::uint16_t step_count = 0;  ///< 0 if the chord is the path
    bool by_palette = false;       ///< how its steps are packed
    std::uint32_t block_state = 0;
};

class Strokes {
public:
    static constexpr std::size_t longest_run = 32;
    /// A corner within a run is rounded to this on each axis.
    static constexpr double grain = 2e-5;
    using Places = std::array<Vec3, longest_run + 1>;

    /// Strokes that follow on from each other under the same conditions. A stroke added by itself is a run of one.
    struct Run {
        PathSegment whole{};
        std::uint32_t first = 0;
        std::uint32_t count = 1;
    };

    void add(const PathSegment& stroke);
    /// Adds a stroke from each corner to the next.
    void add_curve(std::span<const control::Sample> corners, std::uint32_t block_state);

    [[nodiscard]] std::size_t size() const { return ends_.size(); }
    [[nodiscard]] bool empty() const { return ends_.empty(); }
    [[nodiscard]] PathSegment operator[](std::size_t index) const;

    [[nodiscard]] const std::deque<Run>& runs() const { return runs_; }
    [[nodiscard]] const Run& run_of(std::size_t index) const { return runs_[ends_[index].run]; }
    /// The run's start and the end of each of its strokes, in the given buffer.
    std::span<const Vec3> corners_of(const Run& run, Places& buffer) const;

private:
    /// Where and when a stroke ends.
    struct End {
        std::uint32_t run = 0;
        std::array<std::int16_t, 3> offset{};  ///< in grains, from where it would be if the run were straight and even
        std::uint16_t tick = 0;                ///< of the run's duration
    };

    bool add_run(std::span<const control::Sample> corners, std::uint32_t block_state);
    static Vec3 offset_of(const End& end);
    static Vec3 place_of(const Run& run, std::size_t corner, const End& end);

    std::deque<Run> runs_;
    std::deque<End> ends_;
};

}  // namespace tapecam::verify
