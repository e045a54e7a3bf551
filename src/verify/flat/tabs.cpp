#include "verify/flat/tabs.hpp"

#include "verify/path/swept.hpp"

namespace tapecam::verify {
namespace {

Walls tab_lines_of(const std::vector<FoundTab>& tabs) {
    std::vector<Contour> tab_lines;
    tab_lines.reserve(tabs.size());
    for (const FoundTab& tab : tabs) tab_lines.push_back(tab.tab_line);
    return Walls(tab_lines);
}

/// Where the stock ends short of the cutter's axis, the path says how high a tab would stand.
double height_left(const stock::Stock& stock, const TipPathIndex& index, Vec2 place) {
    if (plan_of(stock.box()).contains(place)) return stock.height_at(place);
    return index.closest_chord(HeightOver{place}, {.within = stock.box().high.z}).gap;
}

/// Tries the stock twice a cell along the contacts of one loop. Returns every stretch that stands above `floor`.
std::vector<FoundTab> standing_stretches(std::span<const Contact> contacts, double floor, const stock::Stock& stock,
                                         const TipPathIndex& index) {
    const double step = stock.cell() / 2;
    std::vector<FoundTab> stretches;
    const auto adjoins = [&](const FoundTab& stretch, Vec2 place) {
        return distance(stretch.tab_line.vertices.back().at, place) < 2.5 * step;
    };
    double next = 0;
    for (const Contact& contact : contacts) {
        const double length = distance(contact.axis.from, contact.axis.to);
        for (; next < length; next += step) {
            const Vec2 place = contact.axis.point(next / length);
            const double height = height_left(stock, index, place);
            if (height <= floor) continue;
            if (stretches.empty() || !adjoins(stretches.back(), place)) stretches.push_back({.top = height});
            stretches.back().tab_line.vertices.push_back({place});
            stretches.back().width += step;
            stretches.back().top = std::max(stretches.back().top, height);
        }
        next -= length;
    }
    if (stretches.size() > 1 && adjoins(stretches.back(), stretches.front().tab_line.vertices.front().at)) {
        const FoundTab& first = stretches.front();
        FoundTab& last = stretches.back();
        last.tab_line.vertices.insert(last.tab_line.vertices.end(), first.tab_line.vertices.begin(),
                                      first.tab_line.vertices.end());
        last.width += first.width;
        last.top = std::max(last.top, first.top);
        stretches.erase(stretches.begin());
    }
    return stretches;
}

}  // namespace

std::vector<FoundTab> find_tabs(const std::vector<Contact>& contacts, const TabShape& shape, const stock::Stock& stock,
                                const TipPathIndex& index) {
    std::vector<FoundTab> tabs;
    for (auto first = contacts.begin(); first != contacts.end();) {
        const auto end =
            std::find_if(first, contacts.end(), [&](const Contact& contact) { return contact.loop != first->loop; });
        const std::span<const Contact> loop(first, end);
        first = end;
        std::vector<FoundTab> stretches = standing_stretches(loop, shape.lowest_top, stock, index);
        std::erase_if(stretches,
                      [&](const FoundTab& tab) { return tab.top > shape.highest_top || tab.width > shape.longest; });
        double fit_margin = 0;
        for (const Contact& contact : loop) fit_margin += distance(contact.axis.from, contact.axis.to) / 2;
        for (const FoundTab& tab : stretches) fit_margin -= tab.width;
        if (fit_margin >= 0) tabs.insert(tabs.end(), stretches.begin(), stretches.end());
    }
    return tabs;
}

TabZones::TabZones(const std::vector<FoundTab>& tabs, double within, double up_to)
    : tab_lines(tab_lines_of(tabs)), reach(within), top(up_to) {}

}  // namespace tapecam::verify
