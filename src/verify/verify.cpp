#include "verify/verify.hpp"

#include <fmt/core.h>

#include "base/error.hpp"
#include "verify/limits.hpp"
#include "verify/reference.hpp"
#include "verify/stock/collisions.hpp"
#include "verify/stock/cut_stock.hpp"

namespace tapecam::verify {
namespace {

/// Knows which of the job's tools is in the spindle as the blocks go by.
class ToolChanger {
public:
    explicit ToolChanger(std::vector<Tool> sequence) : sequence_(std::move(sequence)) {}

    Tool tool_for(const control::Block& block) {
        if (block.switches.tool != 0 && block.switches.tool != called_) load(block);
        Tool tool{sequence_[loaded_].number, sequence_[loaded_].cutter};
        if (called_ == 0 && block.halt == control::Halt::stop && loaded_ + 1 < sequence_.size()) ++loaded_;
        return tool;
    }

    [[nodiscard]] const std::optional<Finding>& alarm() const { return alarm_; }

private:
    void load(const control::Block& block) {
        const auto found = std::ranges::find(sequence_, block.switches.tool, &Tool::number);
        // With one tool in the job, a program from elsewhere may call it by any number, but only by one.
        const bool renumbered = sequence_.size() == 1 && called_ == 0;
        called_ = block.switches.tool;
        if (found != sequence_.end()) {
            loaded_ = static_cast<std::size_t>(found - sequence_.begin());
        } else if (!renumbered && !alarm_) {
            alarm_ =
                alarm_at(Code::format, fmt::format("tool {} is loaded, and the job does not say what it is", called_),
                         {0, block.from, block.origin, block.start});
        }
    }

    std::vector<Tool> sequence_;
    std::size_t loaded_ = 0;
    int called_ = 0;  ///< the last tool word; 0 while the tape has had none
    std::optional<Finding> alarm_;
};

std::string gouge_text(const Deviation& gouge) {
    if (gouge.element == Element::floor) return fmt::format("the cutter goes {:.3f} mm too deep", gouge.size);
    if (gouge.element == Element::tab) return fmt::format("the cutter goes {:.3f} mm into a tab", gouge.size);
    return fmt::format("the cutter goes {:.3f} mm into the part's {}", gouge.size, name_of(gouge.element));
}

std::string excess_text(const Deviation& excess) {
    const std::string_view where = excess.element == Element::floor  ? "in depth"
                                   : excess.element == Element::hole ? "in a hole"
                                   : excess.element == Element::line ? "along an engraved line"
                                   : excess.element == Element::wall ? "on a wall"
                                                                     : "on the surface, above the scallops";
    return fmt::format("{:.3f} mm of stock is left {}", excess.size, where);
}

void measure_part(const Design& design, const TrackIndex& cut, double tolerance, bool stopped, Verdict& verdict,
                  const Progress& progress) {
    const Track& track = cut.track();
    const WorstPlaces gouge = design.gouge(track, progress);
    const WorstPlaces excess = design.excess(cut, verdict.findings, progress);
    verdict.gouge = deviation_of(track, gouge.overall);
    verdict.excess = deviation_of(track, excess.overall);
    if (design.is_flat()) {
        verdict.gouges = {deviation_of(track, gouge.wall), deviation_of(track, gouge.depth)};
        verdict.excesses = {deviation_of(track, excess.wall), deviation_of(track, excess.depth)};
    }
    const std::string over = fmt::format(", over the tolerance of {:g} mm", tolerance);
    if (verdict.gouge->size > tolerance)
        verdict.findings.push_back(alarm_at(Code::gouge, gouge_text(*verdict.gouge) + over, *verdict.gouge));
    // A tape that stopped has failed already, and of course leaves stock.
    if (verdict.excess->size > tolerance && !stopped)
        verdict.findings.push_back(alarm_at(Code::excess, excess_text(*verdict.excess) + over, *verdict.excess));
}

void measure_cut(const Track& track, const machine::Machine& machine, const Request& request, const Box3& stock,
                 bool stopped, Verdict& verdict) {
    const TrackIndex cut(track);
    std::optional<Design> design;
    if (request.job != nullptr) {
        design.emplace(*request.job);
        measure_part(*design, cut, request.job->setup.tolerance, stopped, verdict, request.progress);
    }
    const StockRules rules{stock, design ? request.job->setup.tolerance : request.blank->tolerance,
                           machine.can_switch_spindle(), design ? &*design : nullptr};
    for (Finding& alarm : collisions(cut, rules)) verdict.findings.push_back(std::move(alarm));
    if (request.keep_stock) verdict.stock = cut_stock(cut, stock, rules.design, request.progress);
}

/// Nothing that the tip does above this height can matter.
double ceiling_of(const Request& request, const Box3& stock) {
    if (request.reference) return infinity;
    if (request.job == nullptr) return stock.high.z;
    // A pass that only skims the top must still be seen to have been made.
    return std::max(stock.high.z, request.job->part_bounds().high.z) + request.job->setup.tolerance;
}

}  // namespace

std::string_view name_of(Element element) {
    constexpr std::array<std::string_view, 8> names{"wall", "floor", "top", "tab", "line", "hole", "surface", "path"};
    return names.at(static_cast<std::size_t>(element));
}

Verdict verify(const control::Motion& motion, const machine::Machine& machine, const Request& request) {
    invariant(request.job == nullptr || !request.job->features.empty(), "a job to verify has an operation");
    const bool has_stock = request.job != nullptr || request.blank;
    const Box3 stock = request.job != nullptr ? request.job->stock_bounds() : request.blank.value_or(Blank{}).stock;
    ToolChanger changer(request.job != nullptr ? request.job->tool_sequence()
                                               : std::vector<Tool>{{.cutter = request.blank.value_or(Blank{}).cutter}});
    Verdict verdict{.checked = {has_stock, request.job != nullptr, request.reference.has_value()}};
    Limits limits(machine, verdict);
    Track track;
    TrackRecorder recorder(track, machine.pulse,
                           {.ceiling = ceiling_of(request, stock),
                            .tool_of = [&](const control::Block& block) { return changer.tool_for(block); }});

    std::vector<control::MotionSink*> sinks = request.listeners;
    sinks.push_back(&limits);
    if (has_stock || request.reference) sinks.push_back(&recorder);
    control::Splitter splitter(sinks);
    motion(sinks.size() == 1 ? static_cast<control::MotionSink&>(limits) : splitter);

    if (request.job != nullptr && changer.alarm()) verdict.findings.push_back(*changer.alarm());
    if (const std::optional<std::size_t> block = limits.first_reversed(); block && request.job != nullptr)
        verdict.findings.push_back(
            note(Code::spindle, "",
                 fmt::format("the spindle turns backward in block {}; that needs a left-hand cutter", *block)));
    if (has_stock) measure_cut(track, machine, request, stock, limits.stopped(), verdict);
    if (request.reference)
        compare_with(*request.reference, track, machine, limits.stopped(), verdict, request.progress);
    return verdict;
}

}  // namespace tapecam::verify
