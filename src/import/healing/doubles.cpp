#include "import/healing/doubles.hpp"

#include <set>
#include <tuple>
#include <utility>

#include "geometry/box_tree.hpp"

namespace tapecam::input::healing {
namespace {

/// Far from the origin, a shorter stretch has no middle.
constexpr double shortest_halved = 10 * tolerance::coincident;

/// Tells whether contours run along a set of others.
class Track {
public:
    explicit Track(const std::vector<const Contour*>& contours) {
        std::vector<Box2> boxes;
        for (const Contour* contour : contours)
            for (std::size_t i = 0; i < contour->span_count(); ++i)
                boxes.push_back(spans_.emplace_back(contour->span(i)).bounds());
        tree_ = BoxTree<Vec2>(boxes);
    }

    [[nodiscard]] bool carries(const Contour& contour, double slack) const {
        for (std::size_t i = 0; i < contour.span_count(); ++i)
            if (!carries(contour.span(i), slack)) return false;
        return true;
    }

private:
    /// A stretch is carried by one span that is near its ends and middle; otherwise each half must be carried.
    [[nodiscard]] bool carries(const Span& stretch, double slack) const {
        const Vec2 middle = stretch.point(0.5);
        const auto found = tree_.nearest(
            middle, [&](std::size_t i) { return spans_[i].distance(middle); }, slack);
        if (found.item == BoxTree<Vec2>::none) return false;
        const Span& carrier = spans_[found.item];
        if (stretch.length() < std::max(slack, shortest_halved) ||
            std::max(carrier.distance(stretch.from), carrier.distance(stretch.to)) < slack)
            return true;
        return carries(stretch.part(0, 0.5), slack) && carries(stretch.part(0.5, 1), slack);
    }

    std::vector<Span> spans_;
    BoxTree<Vec2> tree_;
};

/// Short pieces in a row lie near each other without being doubles, so their slack shrinks with them.
double slack_for(double length, double same, double error) {
    constexpr double fraction_of_length = 0.02;
    return std::min(std::max(same, 2 * error), length * fraction_of_length) + tolerance::coincident / 10;
}

struct Outline {
    double key = 0;
    Box2 box{};
    double length = 0;
    std::size_t piece = 0;
};

/// Doubles have nearly the same box, and so nearly the same key. The weights, which add up to less than 4, are
/// irrational so that the pieces of a regular pattern do not.
double key_of(const Box2& box) {
    return box.low.x + box.low.y / std::numbers::sqrt2 + box.high.x / std::numbers::e + box.high.y / pi;
}
constexpr double key_spread = 4;

bool are_doubles(const Outline& a, const Outline& b, const std::vector<Piece>& pieces, double slack) {
    if (distance(a.box.low, b.box.low) > 2 * slack || distance(a.box.high, b.box.high) > 2 * slack) return false;
    const Contour& first = pieces[a.piece].contour;
    const Contour& second = pieces[b.piece].contour;
    if (first.closed != second.closed || std::abs(a.length - b.length) > 2 * pi * slack) return false;
    return Track({&first}).carries(second, slack) && Track({&second}).carries(first, slack);
}

void erase_marked(std::vector<Piece>& pieces, const std::vector<bool>& marked) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < pieces.size(); ++i)
        if (!marked[i]) std::swap(pieces[kept++], pieces[i]);
    pieces.resize(kept);
}

}  // namespace

void drop_doubles(std::vector<Piece>& pieces, double same, double error) {
    std::vector<Outline> outlines;
    outlines.reserve(pieces.size());
    for (const Piece& piece : pieces) {
        const Box2 box = piece.contour.bounds();
        outlines.push_back({key_of(box), box, piece.contour.length(), outlines.size()});
    }
    std::sort(outlines.begin(), outlines.end(),
              [](const Outline& a, const Outline& b) { return std::tie(a.key, a.piece) < std::tie(b.key, b.piece); });

    // Exact doubles are neighbours in this order, so a bound on the search only costs near ones in a dense crowd.
    constexpr std::size_t maximum_compared = 64;
    std::vector<bool> dropped(pieces.size());
    std::vector<Outline> kept;
    for (const Outline& outline : outlines) {
        const double slack = slack_for(outline.length, same, error);
        bool is_new = true;
        for (std::size_t back = 1; is_new && back <= std::min(kept.size(), maximum_compared); ++back) {
            Outline& other = kept[kept.size() - back];
            if (outline.key - other.key > key_spread * slack) break;
            if (!are_doubles(outline, other, pieces, slack)) continue;
            is_new = false;
            dropped[std::max(outline.piece, other.piece)] = true;
            if (outline.piece < other.piece) other = outline;
        }
        if (is_new) kept.push_back(outline);
    }
    erase_marked(pieces, dropped);
}

void drop_chains_on_loops(std::vector<Piece>& pieces, double same, double error) {
    std::vector<const Contour*> loops;
    for (const Piece& piece : pieces)
        if (piece.contour.closed) loops.push_back(&piece.contour);
    if (loops.empty() || loops.size() == pieces.size()) return;
    const Track track(loops);
    std::vector<bool> dropped(pieces.size());
    for (std::size_t i = 0; i < pieces.size(); ++i)
        dropped[i] = !pieces[i].contour.closed &&
                     track.carries(pieces[i].contour, std::max(same, 2 * error) + tolerance::coincident);
    erase_marked(pieces, dropped);
}

void drop_doubled_marks(std::vector<Mark>& marks) {
    std::set<std::pair<long long, long long>> seen;
    std::vector<Mark> kept;
    for (Mark& mark : marks) {
        const Vec2 cell = mark.at / tolerance::coincident;
        if (seen.emplace(std::llround(cell.x), std::llround(cell.y)).second) kept.push_back(std::move(mark));
    }
    marks = std::move(kept);
}

}  // namespace tapecam::input::healing
