// Flat operations from a solid. A profile takes its outline and the openings that go right through, a pocket takes
// each floor that can be seen from above, and drilling takes its round holes. Each has the solid's own depth.
#pragma once

#include <string>
#include <vector>

#include "base/finding.hpp"
#include "geometry/terraces.hpp"
#include "job/assembly/steps.hpp"

namespace tapecam::job {

class SolidFeatures {
public:
    /// `slack` is how far a hole's diameter may be from the one asked for.
    SolidFeatures(Terraces terraces, std::string file, double slack);

    /// One step for each depth that `step` must cut, from the stock's `surface` down.
    [[nodiscard]] std::vector<Step> steps_for(const Step& step, double surface, const std::vector<Step>& job) const;

    /// Says what of the solid these steps leave uncut, and what no cutter can reach from above.
    void warn_of_the_rest(const std::vector<Step>& job, Findings& findings) const;

private:
    struct Bore {
        Circle circle;
        double bottom;
    };

    /// A connected area that is open from above at a floor's height.
    struct Clearing {
        double floor;
        std::vector<Loop> walls;
        bool is_open;  ///< to the outside: the walls are outlines, with nothing around them
        Vec2 spot;     ///< on its floor
    };

    void find_bores();
    void find_clearings(const Terrace& level);
    [[nodiscard]] bool takes(const Step& step, const Bore& bore) const;
    [[nodiscard]] bool is_made_by_size(const Clearing& clearing, const std::vector<Step>& job) const;
    [[nodiscard]] Step with_loops(Step step, std::vector<Loop> loops, double top, double floor) const;
    [[nodiscard]] std::vector<Step> bore_steps(const Step& step, double surface) const;
    [[nodiscard]] std::vector<Step> floor_steps(const Step& step, double surface, const std::vector<Step>& job) const;

    Terraces terraces_;
    std::string file_;
    double slack_;
    std::vector<Bore> bores_;
    std::vector<Clearing> clearings_;  ///< from the top down
    std::vector<Vec3> hidden_floors_;
};

}  // namespace tapecam::job
