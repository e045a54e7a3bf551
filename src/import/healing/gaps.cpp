#include "import/healing/gaps.hpp"

#include <fmt/core.h>

#include <numeric>
#include <tuple>

#include "base/text.hpp"
#include "geometry/box_tree.hpp"
#include "import/sketch/sketch.hpp"

namespace tapecam::input::healing {
namespace {

/// Ends that are farther apart than this fraction of their chains' size were not meant to meet.
constexpr double widest_gap_fraction = 0.1;

struct Gap {
    double width = 0;
    Vec2 from{};
    Vec2 to{};
};

/// Pairs of free ends that are each other's nearest. Ends 2i and 2i + 1 are those of chain i.
std::vector<Gap> find_gaps(const std::vector<Chain>& chains) {
    std::vector<Box2> ends;
    std::vector<double> sizes;
    for (const Chain& chain : chains) {
        sizes.push_back(length(chain.contour.bounds().size()));
        for (const Vertex& end : {chain.contour.vertices.front(), chain.contour.vertices.back()})
            ends.push_back({end.at, end.at});
    }
    const BoxTree<Vec2> tree(ends);
    std::vector<std::size_t> nearest;
    for (std::size_t end = 0; end < ends.size(); ++end) {
        const auto gap_to = [&](std::size_t other) {
            const double width = distance(ends[end].low, ends[other].low);
            const double drawn = sizes[end / 2] + (other / 2 == end / 2 ? 0 : sizes[other / 2]);
            return other != end && width <= widest_gap_fraction * drawn ? width : infinity;
        };
        nearest.push_back(tree.nearest(ends[end].low, gap_to, sizes[end / 2]).item);
    }
    std::vector<Gap> gaps;
    for (std::size_t end = 0; end < ends.size(); ++end)
        if (const std::size_t other = nearest[end]; other < end && nearest[other] == end)
            gaps.push_back({distance(ends[end].low, ends[other].low), ends[other].low, ends[end].low});
    std::stable_sort(gaps.begin(), gaps.end(), [](const Gap& a, const Gap& b) { return a.width < b.width; });
    return gaps;
}

/// The next whole micrometre.
std::string join_for(double width) { return fixed((std::floor((width + tolerance::coincident) * 1000) + 1) / 1000, 3); }

}  // namespace

void report_gaps(const Drawing& drawing, Findings& findings) {
    std::vector<double> lengths;
    lengths.reserve(drawing.chains.size());
    for (const Chain& chain : drawing.chains) lengths.push_back(chain.contour.length());

    RepeatedFindings gaps;
    for (const Gap& gap : find_gaps(drawing.chains))
        gaps.add(gap.from, [&] {
            return fmt::format("a gap of {} mm from {} to {}; --join {} would close it", fixed(gap.width, 3),
                               place_text(gap.from), place_text(gap.to), join_for(gap.width));
        });
    gaps.report(Code::open_contour, drawing.file, "gaps", findings);

    std::vector<std::size_t> order(lengths.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return lengths[a] > lengths[b]; });
    RepeatedFindings open;
    for (const std::size_t number : order)
        open.add(drawing.chains[number].contour.vertices.front().at, [&] {
            const Chain& chain = drawing.chains[number];
            return fmt::format("a chain {} mm long{} does not close: it runs from {} to {}", fixed(lengths[number], 3),
                               chain.layer.empty() ? "" : " on layer " + excerpt(chain.layer),
                               place_text(chain.contour.vertices.front().at),
                               place_text(chain.contour.vertices.back().at));
        });
    open.report(Code::open_contour, drawing.file, "open chains", findings);
}

}  // namespace tapecam::input::healing
