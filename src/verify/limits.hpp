// What can be said of a motion without a part: its length in blocks and time, its extents, and whether it keeps
// within the machine's travel and feeds. Nothing is stored, so it costs the same for a tape of any length.
#pragma once

#include "verify/incidents.hpp"

namespace tapecam::verify {

/// Feeds are spelled with few digits, so one counts as over a limit only past this ratio.
inline constexpr double feed_margin = 1.002;

/// Fills in the verdict as the motion is played, the control's own alarms included.
class Limits final : public control::MotionSink {
public:
    Limits(const machine::Machine& machine, Verdict& verdict) : machine_(machine), verdict_(verdict) {}

    void begin(Vec3 start) override;
    void block(const control::Block& block) override;
    void samples(std::span<const control::Sample> samples) override;
    void alarm(const Finding& alarm) override;
    void end(Seconds time) override;

    /// Whether the control gave up before the end of the tape.
    [[nodiscard]] bool stopped() const { return stopped_; }

private:
    /// Blocks whose feed is out of range: how many, and the first, whose feed is its `size`.
    struct WrongFeeds {
        std::size_t count = 0;
        Deviation first{};
    };

    void note_overtravel(std::span<const control::Sample> samples);
    void report(const WrongFeeds& wrong, std::string_view side, Feed limit);

    const machine::Machine& machine_;
    Verdict& verdict_;
    std::optional<control::TapeLocation> location_;
    std::array<std::optional<Deviation>, 3> overtravel_;
    WrongFeeds too_fast_;
    WrongFeeds too_slow_;
    bool stopped_ = false;
};

}  // namespace tapecam::verify
