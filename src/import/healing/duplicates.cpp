#include "import/healing/duplicates.hpp"

#include <set>
#include <tuple>
#include <utility>

#include "geometry/contour_index.hpp"

namespace tapecam::input::healing {
namespace {

/// Far from the origin, a shorter span has no middle.
constexpr double shortest_halved = 10 * tolerance::coincident;

/// A span is covered by one other that is near its ends and middle; otherwise each half must be covered.
bool covers(const ContourIndex& others, const Span& span, double slack) {
    const ContourIndex::Entry* other = others.nearest(span.point(0.5), slack);
    if (other == nullptr) return false;
    if (span.length() < std::max(slack, shortest_halved) ||
        std::max(other->curve.distance(span.from), other->curve.distance(span.to)) < slack)
        return true;
    return covers(others, span.part(0, 0.5), slack) && covers(others, span.part(0.5, 1), slack);
}

/// Whether all of a contour lies within `slack` of the others.
bool covers(const ContourIndex& others, const Contour& contour, double slack) {
    for (std::size_t i = 0; i < contour.span_count(); ++i)
        if (!covers(others, contour.span(i), slack)) return false;
    return true;
}

/// Short pieces in a row lie near each other without being duplicates, so their slack shrinks with them.
double slack_for(double length, double same, double error) {
    constexpr double fraction_of_length = 0.02;
    return std::min(std::max(same, 2 * error), length * fraction_of_length) + tolerance::coincident / 10;
}

struct Signature {
    double key = 0;
    Box2 box{};
    double length = 0;
    std::size_t piece = 0;
};

/// Duplicates have nearly the same box, and so nearly the same key. The weights, which add up to less than 4, are
/// irrational so that the pieces of a regular pattern do not.
double key_of(const Box2& box) {
    return box.low.x + box.low.y / std::numbers::sqrt2 + box.high.x / std::numbers::e + box.high.y / pi;
}
constexpr double key_spread = 4;

bool are_duplicates(const Signature& a, const Signature& b, const std::vector<Piece>& pieces, double slack) {
    if (distance(a.box.low, b.box.low) > 2 * slack || distance(a.box.high, b.box.high) > 2 * slack) return false;
    const Contour& first = pieces[a.piece].contour;
    const Contour& second = pieces[b.piece].contour;
    if (first.closed != second.closed || std::abs(a.length - b.length) > 2 * pi * slack) return false;
    return covers(ContourIndex(std::vector{&first}), second, slack) &&
           covers(ContourIndex(std::vector{&second}), first, slack);
}

void erase_marked(std::vector<Piece>& pieces, const std::vector<bool>& marked) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < pieces.size(); ++i)
        if (!marked[i]) std::swap(pieces[kept++], pieces[i]);
    pieces.resize(kept);
}

}  // namespace

void drop_duplicates(std::vector<Piece>& pieces, double same, double error) {
    std::vector<Signature> signatures;
    signatures.reserve(pieces.size());
    for (const Piece& piece : pieces) {
        const Box2 box = piece.contour.bounds();
        signatures.push_back({key_of(box), box, piece.contour.length(), signatures.size()});
    }
    std::sort(signatures.begin(), signatures.end(), [](const Signature& a, const Signature& b) {
        return std::tie(a.key, a.piece) < std::tie(b.key, b.piece);
    });

    // Exact duplicates are neighbours in this order, so a bound on the search only costs near ones in a dense
    // cluster.
    constexpr std::size_t maximum_compared = 64;
    std::vector<bool> dropped(pieces.size());
    std::vector<Signature> kept;
    for (const Signature& signature : signatures) {
        const double slack = slack_for(signature.length, same, error);
        bool is_new = true;
        for (std::size_t back = 1; is_new && back <= std::min(kept.size(), maximum_compared); ++back) {
            Signature& other = kept[kept.size() - back];
            if (signature.key - other.key > key_spread * slack) break;
            if (!are_duplicates(signature, other, pieces, slack)) continue;
            is_new = false;
            dropped[std::max(signature.piece, other.piece)] = true;
            if (signature.piece < other.piece) other = signature;
        }
        if (is_new) kept.push_back(signature);
    }
    erase_marked(pieces, dropped);
}

void drop_chains_on_loops(std::vector<Piece>& pieces, double same, double error) {
    std::vector<const Contour*> loops;
    for (const Piece& piece : pieces)
        if (piece.contour.closed) loops.push_back(&piece.contour);
    if (loops.empty() || loops.size() == pieces.size()) return;
    const ContourIndex index(loops);
    std::vector<bool> dropped(pieces.size());
    for (std::size_t i = 0; i < pieces.size(); ++i)
        dropped[i] = !pieces[i].contour.closed &&
                     covers(index, pieces[i].contour, std::max(same, 2 * error) + tolerance::coincident);
    erase_marked(pieces, dropped);
}

void drop_duplicate_marks(std::vector<DrawnPoint>& marks) {
    std::set<std::pair<long long, long long>> seen;
    std::vector<DrawnPoint> kept;
    for (DrawnPoint& mark : marks) {
        const Vec2 cell = mark.at / tolerance::coincident;
        if (seen.emplace(std::llround(cell.x), std::llround(cell.y)).second) kept.push_back(std::move(mark));
    }
    marks = std::move(kept);
}

}  // namespace tapecam::input::healing
