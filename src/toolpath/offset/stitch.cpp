#include "toolpath/offset/stitch.hpp"

#include "geometry/box_tree.hpp"

namespace tapecam::toolpath::flat {
namespace {

constexpr std::size_t no_piece = BoxTree<Vec2>::none;

struct Links {
    std::vector<std::size_t> next;
    std::vector<bool> follows;

    void join(std::size_t piece, std::size_t to) {
        next[piece] = to;
        follows[to] = true;
    }
};

/// Narrow gaps are closed before wide ones, so that no end takes a start that belongs to a nearer one.
void join_loose_ends(const std::vector<Span>& pieces, double sliver, double widest_gap, Links& links) {
    constexpr double widening = 4;
    std::vector<std::size_t> ends;
    std::vector<std::size_t> starts;
    std::vector<Box2> boxes;
    for (std::size_t i = 0; i < pieces.size(); ++i) {
        if (links.next[i] == no_piece) ends.push_back(i);
        if (links.follows[i]) continue;
        starts.push_back(i);
        boxes.push_back({pieces[i].from, pieces[i].from});
    }
    const BoxTree<Vec2> tree(boxes);
    for (double gap = sliver; !ends.empty() && gap < widening * widest_gap; gap *= widening) {
        for (const std::size_t end : ends) {
            const auto gap_to = [&](std::size_t start) {
                return links.follows[starts[start]] ? infinity : distance(pieces[end].to, pieces[starts[start]].from);
            };
            const std::size_t found = tree.nearest(pieces[end].to, gap_to, std::min(gap, widest_gap)).item;
            if (found != no_piece) links.join(end, starts[found]);
        }
        std::erase_if(ends, [&](std::size_t end) { return links.next[end] != no_piece; });
    }
}

}  // namespace

std::vector<PieceChain> stitch(const std::vector<Span>& pieces, double sliver, double widest_gap) {
    Links links{std::vector(pieces.size(), no_piece), std::vector(pieces.size(), false)};
    for (std::size_t i = 0; i + 1 < pieces.size(); ++i)
        if (distance(pieces[i].to, pieces[i + 1].from) <= sliver) links.join(i, i + 1);
    join_loose_ends(pieces, sliver, widest_gap, links);

    std::vector<PieceChain> chains;
    std::vector<bool> used(pieces.size());
    for (const bool closed : {false, true}) {
        for (std::size_t first = 0; first < pieces.size(); ++first) {
            if (used[first] || links.follows[first] != closed) continue;
            chains.push_back({{}, closed});
            for (std::size_t at = first; at != no_piece && !used[at]; at = links.next[at]) {
                used[at] = true;
                chains.back().pieces.push_back(at);
            }
        }
    }
    return chains;
}

Contour joined_contour(const PieceChain& chain, const std::vector<Span>& pieces, double sliver) {
    const Vec2 start = pieces[chain.pieces.front()].from;
    Contour contour{{{start}}, chain.closed};
    std::vector<Vertex>& vertices = contour.vertices;
    const auto extend = [&](Vec2 to, double bulge) {
        if (distance(vertices.back().at, to) <= sliver) return;
        vertices.back().bulge = bulge;
        vertices.push_back({to});
    };
    for (const std::size_t piece : chain.pieces) {
        extend(pieces[piece].from, 0);
        extend(pieces[piece].to, pieces[piece].bulge);
    }
    if (chain.closed && vertices.size() > 1 && distance(vertices.back().at, start) <= sliver) vertices.pop_back();
    if (vertices.size() == 1) return {{{start}}, true};
    return contour;
}

}  // namespace tapecam::toolpath::flat
