// Which tool is in the spindle as the blocks go by, when it is changed, and how long each runs.
#pragma once

#include "verify/path/tip_path.hpp"

namespace tapecam::verify {

struct ToolChange {
    std::size_t stroke = 0;  ///< the first that follows it
    const Tool* unloaded = nullptr;
    Deviation where{};
};

class ToolChanger {
public:
    /// `tip_path` is the one being recorded. The tools must outlive it.
    ToolChanger(const std::vector<Tool>& tools, bool is_table, const TipPath& tip_path)
        : tools_(tools), is_table_(is_table), tip_path_(tip_path) {}

    /// To be asked about every block, in order.
    const Tool* tool_for(const control::Block& block);

    [[nodiscard]] const std::vector<ToolChange>& changes() const { return changes_; }
    /// With the times only, and all the time at a feed counted as in air.
    [[nodiscard]] const std::vector<ToolUse>& uses() const { return uses_; }
    [[nodiscard]] const Tool& loaded() const { return tools_[loaded_]; }
    /// Tools that the job does not have, and a tool that had to be guessed.
    [[nodiscard]] const Findings& findings() const { return findings_; }

private:
    void load_called(const control::Block& block);
    void count_time(const control::Block& block);

    const std::vector<Tool>& tools_;
    bool is_table_;
    const TipPath& tip_path_;
    std::size_t loaded_ = 0;
    int called_ = 0;                 ///< the last tool word; 0 while the tape has had none
    std::optional<Deviation> stop_;  ///< the block before was a stop at which the operator loads the next tool
    std::vector<int> unknown_;
    std::vector<ToolChange> changes_;
    std::vector<ToolUse> uses_;
    std::size_t in_use_ = 0;
    Findings findings_;
};

}  // namespace tapecam::verify
