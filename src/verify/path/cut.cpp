#include "verify/path/cut.hpp"

namespace tapecam::verify {

Cut::Cut(const Track& track) : track_(track) {
    for (std::uint32_t index = 0; index < track.strokes.size(); ++index) {
        const Cutter cutter = track.conditions_of(track.strokes[index]).cutter;
        auto group = std::ranges::find(groups_, cutter, &Group::cutter);
        if (group == groups_.end()) group = groups_.insert(group, Group{cutter, {}, {}});
        group->strokes.push_back(index);
    }
    for (Group& group : groups_) {
        std::vector<Box3> boxes;
        boxes.reserve(group.strokes.size());
        for (const std::uint32_t index : group.strokes) {
            const Stroke& stroke = track.strokes[index];
            boxes.push_back(Box3{lower(stroke.from, stroke.to), upper(stroke.from, stroke.to)}.grown(stroke.wander));
        }
        group.tree = BoxTree<Vec3>(boxes);
    }
}

}  // namespace tapecam::verify
