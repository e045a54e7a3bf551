#include "verify/path/cut.hpp"

namespace tapecam::verify {

Cut::Cut(const Track& track) : track_(track) {
    const std::deque<Strokes::Run>& runs = track.strokes.runs();
    for (std::uint32_t index = 0; index < runs.size(); ++index) {
        const Cutter cutter = track.conditions_of(runs[index].whole).cutter;
        auto group = std::ranges::find(groups_, cutter, &Group::cutter);
        if (group == groups_.end()) group = groups_.insert(group, Group{cutter, {}, {}});
        group->runs.push_back(index);
    }
    Strokes::Places room;
    for (Group& group : groups_) {
        std::vector<Box3> boxes;
        boxes.reserve(group.runs.size());
        for (const std::uint32_t index : group.runs) {
            Box3 box;
            for (const Vec3 corner : track.strokes.corners_of(runs[index], room)) box.add(corner);
            boxes.push_back(box.grown(runs[index].whole.wander));
        }
        group.tree = BoxTree<Vec3>(boxes);
    }
}

}  // namespace tapecam::verify
