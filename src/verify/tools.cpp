#include "verify/tools.hpp"

#include <fmt/core.h>

#include "verify/incidents.hpp"

namespace tapecam::verify {

const Tool* ToolChanger::tool_for(const control::Block& block) {
    const bool calls_another = block.switches.tool != 0 && block.switches.tool != called_;
    if (calls_another || (block.changes_tool && called_ != 0)) {
        if (!tip_path_.strokes.empty())
            changes_.push_back({tip_path_.strokes.size(), &loaded(), {0, block.from, block.location, block.start}});
        if (calls_another) load_called(block);
    } else if (stop_) {
        changes_.push_back({tip_path_.strokes.size(), &loaded(), *stop_});
        ++loaded_;
    }
    stop_.reset();
    if (called_ == 0 && !is_table_ && block.halt == control::Halt::stop && loaded_ + 1 < tools_.size())
        stop_ = Deviation{0, block.to, block.location, block.start + block.duration};
    if (block.moves()) count_time(block);
    return &loaded();
}

void ToolChanger::load_called(const control::Block& block) {
    constexpr std::size_t maximum_named = 20;
    const auto found = std::ranges::find(tools_, block.switches.tool, &Tool::number);
    // With one tool in the job, a program from elsewhere may call it by any number, but only by one.
    const bool renumbered = tools_.size() == 1 && called_ == 0 && !is_table_;
    called_ = block.switches.tool;
    if (found != tools_.end()) {
        loaded_ = static_cast<std::size_t>(found - tools_.begin());
    } else if (!renumbered && unknown_.size() < maximum_named && std::ranges::count(unknown_, called_) == 0) {
        unknown_.push_back(called_);
        findings_.push_back(alarm_at(Code::format,
                                     fmt::format("tool {} is loaded, and the {} does not say what it is", called_,
                                                 is_table_ ? "tool table" : "job"),
                                     {0, block.from, block.location, block.start}));
    }
}

void ToolChanger::count_time(const control::Block& block) {
    const Tool& tool = loaded();
    const bool rapid = block.action == control::Action::rapid;
    if (is_table_ && called_ == 0 && tools_.size() > 1 && !rapid && findings_.empty())
        findings_.push_back(finding_at(
            Severity::caution, Code::tool,
            fmt::format("the program feeds before it has loaded a tool, so tool {}, the table's first, is assumed",
                        tool.number),
            {0, block.from, block.location, block.start}));
    if (uses_.empty() || uses_[in_use_].number != tool.number) {
        in_use_ = static_cast<std::size_t>(std::ranges::find(uses_, tool.number, &ToolUse::number) - uses_.begin());
        if (in_use_ == uses_.size()) uses_.push_back({tool.number, tool.name, 2 * tool.cutter.radius});
    }
    (rapid ? uses_[in_use_].rapids : uses_[in_use_].in_air) += block.duration;
}

}  // namespace tapecam::verify
