// What the user asked for: the part, the tools and the operations. The toolpath planner and the verifier both start
// from this and share nothing else, so it says what is to be cut and never how.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/tolerance.hpp"
#include "base/units.hpp"
#include "geometry/cutter.hpp"
#include "geometry/drawing.hpp"
#include "geometry/mesh.hpp"

namespace fairing {
class Surface;
}

namespace tapecam {

/// A 3D part, with the tool's axis along Z.
struct Model {
    Mesh mesh{};
    std::shared_ptr<const fairing::Surface> surface{};  ///< for measured points: what the mesh was made from
    std::string file{};
};

struct Tool {
    int number = 1;
    Cutter cutter{};
    double rpm = 0;  ///< 0 leaves it to the machine file
    std::string name{};
};

enum class OperationKind { profile, engrave, pocket, drill, face, rough, finish };

enum class Side {
    automatic,  ///< the cutter stays out of the loops' even-odd inside
    outside,    ///< every loop is cut on its outside
    inside,     ///< the cutter stays within the even-odd inside
};

enum class Milling { climb, conventional };
enum class Entry { plunge, ramp, helix };
enum class Passes { both, parallel, waterline };

/// Bridges that hold a profiled part in its stock.
struct Tabs {
    int count = 0;           ///< on each loop that would set a part free
    std::vector<Vec2> at{};  ///< or at the wall nearest to each of these
    double width = 4;        ///< left standing along the wall
    double height = 1;       ///< above the full depth
};

struct Operation {
    OperationKind kind = OperationKind::profile;
    std::string name{};
    Tool tool{};
    Feed feed{};
    Feed plunge_feed{};

    std::shared_ptr<const Drawing> drawing{};  ///< for all but `rough` and `finish`; for `face`, the area to face
    std::shared_ptr<const Model> model{};      ///< for `rough` and `finish`

    double top = 0;        ///< the Z at which a flat operation meets stock
    double depth = 0;      ///< below `top`
    double step_down = 0;  ///< 0 for one pass; for `drill`, the peck
    double stepover = 0;   ///< 0 leaves it to `scallop`, or to the default
    double scallop = 0;
    double allowance = 0;  ///< left on walls, or all over a 3D part
    double floor_allowance = 0;

    Side side = Side::automatic;
    Milling milling = Milling::climb;
    Entry entry = Entry::plunge;
    double lead = 0;  ///< radius of the tangent arcs into and out of a wall; 0 for none
    bool dog_bones = false;
    Tabs tabs{};
    double rest_after = 0;  ///< for `pocket`: the diameter of a cutter that has already cleared it

    double angle = 0;  ///< of parallel passes, in radians from X
    Passes passes = Passes::both;

    [[nodiscard]] bool is_3d() const { return kind == OperationKind::rough || kind == OperationKind::finish; }
    [[nodiscard]] double floor() const { return top - depth + floor_allowance; }
};

struct Job {
    std::vector<Operation> operations{};   ///< in the order in which they are cut
    std::optional<Box3> stock{};           ///< as the user gave it
    std::shared_ptr<const Model> solid{};  ///< the finished part, when flat operations were taken from a solid
    double tolerance = tolerance::default_setting;
    double safe_z = 5;
    Vec3 start{0, 0, 5};
    std::string origin = "drawing";  ///< how X 0 Y 0 was chosen, for the set-up sheet
    std::string file{};              ///< the job file, or else the part's

    /// Around everything that the operations are to shape, from their tops to their floors.
    [[nodiscard]] Box3 part_bounds() const;
    /// The given stock, or the part's box with a margin at the sides.
    [[nodiscard]] Box3 stock_bounds() const;
    /// Tools in the order in which they are loaded. On a control without tool words, the first is in the spindle at
    /// the start and each stop in mid-tape loads the next.
    [[nodiscard]] std::vector<Tool> tool_sequence() const;
};

}  // namespace tapecam
