#include "import/healing/heal.hpp"

#include <fmt/core.h>

#include <utility>

#include "geometry/nesting.hpp"
#include "import/healing/crossings.hpp"
#include "import/healing/duplicates.hpp"
#include "import/healing/gaps.hpp"
#include "import/healing/joining.hpp"

namespace tapecam::input::healing {
namespace {

constexpr int deepest_loop = 1000;

/// A loop that runs along one straight line and back encloses nothing: it is that line.
void open_if_flat(Contour& contour) {
    if (!contour.closed) return;
    const auto is_bent = [](const Vertex& vertex) { return vertex.bulge != 0; };
    if (std::any_of(contour.vertices.begin(), contour.vertices.end(), is_bent)) return;
    const auto farthest_from = [&](Vec2 from) {
        const auto nearer = [&](const Vertex& a, const Vertex& b) {
            return squared_length(a.at - from) < squared_length(b.at - from);
        };
        return std::max_element(contour.vertices.begin(), contour.vertices.end(), nearer)->at;
    };
    const Vec2 end = farthest_from(contour.vertices[0].at);
    const Vec2 start = farthest_from(end);
    for (const Vertex& vertex : contour.vertices)
        if (distance_to_segment(vertex.at, start, end) > tolerance::coincident) return;
    contour = {{{start}, {end}}, false};
}

}  // namespace

Drawing heal(Sketch sketch, Findings& findings) {
    // A wide --join is for gaps. It must not make one line of two that are really apart.
    const double same = std::min(sketch.options.join, tolerance::default_join);
    drop_duplicates(sketch.pieces, same, sketch.error);
    std::vector<Piece> pieces = join_pieces(std::move(sketch.pieces), sketch.options.join);
    for (Piece& piece : pieces) open_if_flat(piece.contour);
    drop_duplicates(pieces, same, sketch.error);
    drop_chains_on_loops(pieces, same, sketch.error);

    Drawing drawing{
        .marks = std::move(sketch.marks), .file = sketch.file, .units = sketch.units, .error = sketch.error};
    drop_duplicate_marks(drawing.marks);
    for (Piece& piece : pieces) {
        if (piece.contour.closed) {
            drawing.loops.push_back({std::move(piece.contour), 0, sketch.layer_name(piece.layer)});
        } else {
            drawing.chains.push_back({std::move(piece.contour), sketch.layer_name(piece.layer)});
        }
    }
    if (drawing.bounds().empty())
        throw Error({drawing.file}, "the whole drawing is smaller than the distance over which ends are joined",
                    "Check its unit, or give a smaller --join");
    if (!nest_within(drawing.loops, deepest_loop))
        throw Error({drawing.file}, fmt::format("a loop lies within more than {} others", deepest_loop),
                    "Choose the loops to cut with --layer, or split the drawing");
    const std::size_t first = findings.size();
    report_gaps(drawing, findings);
    report_crossings(drawing, findings);
    for (std::size_t i = first; sketch.options.engraved && i < findings.size(); ++i)
        findings[i].severity = Severity::note;
    return drawing;
}

}  // namespace tapecam::input::healing
