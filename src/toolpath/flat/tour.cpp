#include "toolpath/flat/tour.hpp"

#include <map>
#include <numeric>

#include "base/tolerance.hpp"
#include "geometry/box_tree.hpp"

namespace tapecam::toolpath::flat {
namespace {

BoxTree<Vec2> tree_of_stops(const std::vector<Vec2>& places, const std::vector<std::size_t>& stops) {
    std::vector<Box2> boxes;
    boxes.reserve(stops.size());
    for (const std::size_t stop : stops) boxes.push_back({places[stop], places[stop]});
    return BoxTree<Vec2>(boxes);
}

/// From the last place, which is the start.
std::vector<std::size_t> nearest_first(const std::vector<Vec2>& places) {
    std::vector<std::size_t> order{places.size() - 1};
    std::vector<std::size_t> waiting(places.size() - 1);
    std::iota(waiting.begin(), waiting.end(), 0);
    std::vector<bool> visited(places.size());
    while (!waiting.empty()) {
        // The tree cannot forget, so it is rebuilt whenever half of it is stale.
        const BoxTree<Vec2> tree = tree_of_stops(places, waiting);
        for (std::size_t taken = 0; 2 * taken < waiting.size(); ++taken) {
            const Vec2 here = places[order.back()];
            const auto away = [&](std::size_t i) {
                return visited[waiting[i]] ? infinity : distance(here, places[waiting[i]]);
            };
            order.push_back(waiting[tree.nearest(here, away).item]);
            visited[order.back()] = true;
        }
        std::erase_if(waiting, [&](std::size_t stop) { return visited[stop]; });
    }
    return order;
}

/// Reverses stretches of a tour for as long as that shortens it.
class TwoOpt {
public:
    TwoOpt(const std::vector<Vec2>& places, std::vector<std::size_t>& order)
        : places_(places), order_(order), turn_of_(order.size()), neighbours_(order.size()) {
        constexpr std::size_t neighbour_count = 6;
        for (std::size_t turn = 0; turn < order.size(); ++turn) turn_of_[order[turn]] = turn;
        const BoxTree<Vec2> tree = tree_of_stops(places, order);
        for (const std::size_t stop : order) {
            std::vector<std::size_t>& found = neighbours_[stop];
            const auto away = [&](std::size_t turn) {
                const bool known = order[turn] == stop || std::ranges::find(found, order[turn]) != found.end();
                return known ? infinity : distance(places[stop], places[order[turn]]);
            };
            while (found.size() < std::min(neighbour_count, order.size() - 1))
                found.push_back(order[tree.nearest(places[stop], away).item]);
        }
    }

    bool improve() {
        bool improved = false;
        for (std::size_t stop = 0; stop < order_.size(); ++stop) {
            for (const std::size_t neighbour : neighbours_[stop]) {
                const std::size_t first = std::min(turn_of_[stop], turn_of_[neighbour]);
                const std::size_t last = std::max(turn_of_[stop], turn_of_[neighbour]);
                if (reverse(first + 1, last) || (first > 0 && reverse(first, last - 1))) improved = true;
            }
        }
        return improved;
    }

private:
    [[nodiscard]] double leg(std::size_t from, std::size_t to) const {
        return to < order_.size() ? distance(places_[order_[from]], places_[order_[to]]) : 0;
    }

    bool reverse(std::size_t first, std::size_t last) {
        constexpr std::size_t longest_reversal = 10'000;  // keeps the time linear
        if (first >= last || last - first > longest_reversal) return false;
        const double gain = leg(first - 1, first) + leg(last, last + 1) - leg(first - 1, last) - leg(first, last + 1);
        if (gain < tolerance::coincident) return false;
        for (; first < last; ++first, --last) {
            std::swap(order_[first], order_[last]);
            std::swap(turn_of_[order_[first]], turn_of_[order_[last]]);
        }
        return true;
    }

    const std::vector<Vec2>& places_;
    std::vector<std::size_t>& order_;
    std::vector<std::size_t> turn_of_;
    std::vector<std::vector<std::size_t>> neighbours_;
};

}  // namespace

std::vector<std::size_t> short_tour(const std::vector<Vec2>& places, Vec2 start) {
    constexpr int maximum_rounds = 30;
    if (places.size() < 2) return std::vector<std::size_t>(places.size());
    std::vector<Vec2> stops = places;
    stops.push_back(start);
    std::vector<std::size_t> order = nearest_first(stops);
    TwoOpt two_opt(stops, order);
    for (int round = 0; round < maximum_rounds; ++round)
        if (!two_opt.improve()) break;
    order.erase(order.begin());
    return order;
}

std::vector<std::size_t> ranked_tour(const std::vector<Vec2>& places, const std::vector<int>& ranks, Vec2 start) {
    std::map<int, std::vector<std::size_t>, std::greater<>> members;
    for (std::size_t i = 0; i < places.size(); ++i) members[ranks[i]].push_back(i);
    std::vector<std::size_t> order;
    for (const auto& [rank, group] : members) {
        std::vector<Vec2> stops;
        stops.reserve(group.size());
        for (const std::size_t member : group) stops.push_back(places[member]);
        for (const std::size_t stop : short_tour(stops, start)) order.push_back(group[stop]);
        start = places[order.back()];
    }
    return order;
}

}  // namespace tapecam::toolpath::flat
