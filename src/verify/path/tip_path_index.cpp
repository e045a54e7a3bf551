#include "verify/path/tip_path_index.hpp"

namespace tapecam::verify {
namespace {

/// Short runs in a row share an item of the tree, which would otherwise outweigh them.
constexpr std::uint32_t maximum_runs_in_stretch = 8;
constexpr double widest_stretch = 4;

}  // namespace

TipPathIndex::TipPathIndex(const TipPath& tip_path) : tip_path_(tip_path) {
    const std::deque<Strokes::Run>& runs = tip_path.strokes.runs();
    std::vector<std::vector<Box3>> boxes;  // of each group's stretches
    for (std::uint32_t index = 0; index < runs.size(); ++index) {
        const Cutter cutter = tip_path.block_state_of(runs[index].whole).cutter();
        const auto group =
            static_cast<std::size_t>(std::ranges::find(groups_, cutter, &Group::cutter) - groups_.begin());
        if (group == groups_.size()) {
            groups_.push_back({cutter, {}, {}});
            boxes.emplace_back();
        }
        const Box3 box = bounds_of(runs[index]);
        std::vector<RunGroup>& run_groups = groups_[group].run_groups;
        if (!run_groups.empty() && run_groups.back().end == index &&
            index - run_groups.back().first < maximum_runs_in_stretch && runs[index].count == 1) {
            Box3 joined = boxes[group].back();
            joined.add(box);
            if (length(joined.size()) < widest_stretch) {
                ++run_groups.back().end;
                boxes[group].back() = joined;
                continue;
            }
        }
        run_groups.push_back({index, index + 1});
        boxes[group].push_back(box);
    }
    for (std::size_t group = 0; group < groups_.size(); ++group) groups_[group].tree = BoxTree<Vec3>(boxes[group]);
}

Box3 TipPathIndex::bounds_of(const Strokes::Run& run) const {
    if (run.count == 1) return bounds_of(run.whole);
    Strokes::Places buffer;
    Box3 box;
    for (const Vec3 corner : tip_path_.strokes.corners_of(run, buffer)) box.add(corner);
    return box;
}

}  // namespace tapecam::verify
