// Shapes for the tests of flat operations, and brute-force measurements that share no code with the offset.
#pragma once

#include <vector>

#include "geometry/contour.hpp"
#include "support/dice.hpp"

namespace tapecam::test {

using Contours = std::vector<Contour>;

inline Contour polygon(std::initializer_list<Vec2> corners) {
    Contour contour{{}, true};
    for (const Vec2 corner : corners) contour.vertices.push_back({corner});
    return contour;
}

inline Contour slot(double length, double width) {
    return {{{{0, -width / 2}}, {{length, -width / 2}, 1}, {{length, width / 2}}, {{0, width / 2}, 1}}, true};
}

/// Two squares of 20 joined by a neck 10 long.
inline Contour dumbbell(double neck) {
    const double low = 10 - neck / 2;
    const double high = 10 + neck / 2;
    return polygon({{0, 0},
                    {20, 0},
                    {20, low},
                    {30, low},
                    {30, 0},
                    {50, 0},
                    {50, 20},
                    {30, 20},
                    {30, high},
                    {20, high},
                    {20, 20},
                    {0, 20}});
}

/// Lines and arcs around a centre. The arcs may cross their neighbours.
inline Contour random_star(Dice& dice, Vec2 centre, double size) {
    Contour star{{}, true};
    const int count = dice.whole(4, 14);
    for (int i = 0; i < count; ++i)
        star.vertices.push_back(
            {centre + direction(2 * pi * (i + dice.real(0, 0.8)) / count) * dice.real(0.3 * size, size),
             dice.whole(0, 1) == 0 ? 0 : dice.real(-0.6, 0.6)});
    return star;
}

inline Contour noisy_ring(Dice& dice, int count, double radius, double noise) {
    Contour ring{{}, true};
    for (int i = 0; i < count; ++i)
        ring.vertices.push_back(
            {direction(2 * pi * i / count) * (radius + std::sin(10 * pi * i / count)) + dice.flat(noise)});
    return ring;
}

/// Columns on a grid of 2, turned by any angle, with round holes: for a radius of 1, everything fits exactly.
inline Contours random_comb(Dice& dice) {
    Contours loops{polygon({{0, -6}, {16, -6}}), circle({2.0 * dice.whole(2, 6), -3}, 1)};
    for (int column = 8; column > 0; --column) {
        const double height = 2 * dice.whole(1, 4);
        loops[0].vertices.push_back({{2.0 * column, height}, 1.0 * dice.whole(0, 1)});
        loops[0].vertices.push_back({{2.0 * column - 2, height}});
    }
    const double angle = dice.whole(0, 1) * dice.real(0, pi);
    for (Contour& loop : loops)
        for (Vertex& vertex : loop.vertices) vertex.at = rotated(vertex.at, angle);
    return loops;
}

/// In turn: a star with an island, stars that cross, a noisy outline, and exact fits.
inline Contours random_loops(Dice& dice, int kind) {
    switch (kind % 4) {
        case 0: return {random_star(dice, {}, 20), random_star(dice, {}, 4)};
        case 1:
            return {random_star(dice, dice.flat(8), 12), random_star(dice, dice.flat(8), 12), circle(dice.flat(8), 5)};
        case 2: return {noisy_ring(dice, 150, 7, std::pow(10, dice.real(-5, -0.5)))};
        default: return random_comb(dice);
    }
}

inline std::vector<Span> spans_of(const Contours& contours) {
    std::vector<Span> spans;
    for (const Contour& contour : contours)
        for (std::size_t i = 0; i < contour.span_count(); ++i) spans.push_back(contour.span(i));
    return spans;
}

inline double distance_to(const std::vector<Span>& spans, Vec2 point) {
    double minimum = infinity;
    for (const Span& span : spans) {
        const double off = span.distance(point);
        if (off < minimum) minimum = off;
    }
    return minimum;
}

inline bool is_inside(const Contours& loops, Vec2 point) {
    bool inside = false;
    for (const Contour& loop : loops) inside = inside != loop.encloses(point);
    return inside;
}

inline double length_of(const Contours& contours) {
    double sum = 0;
    for (const Contour& contour : contours) sum += contour.length();
    return sum;
}

}  // namespace tapecam::test
