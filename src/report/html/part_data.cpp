// The part's share of the data: its drawings, where each operation should put the cutter, and the cut stock.
#include <fmt/core.h>

#include "report/html/tape_data.hpp"

namespace tapecam::report {
namespace {

constexpr std::size_t most_part_vertices = 220'000;
constexpr std::size_t most_stock_points = 130'000;
/// Stands for "no part here" among the deviations.
constexpr double waste_deviation = 1000;

Json drawing_data(const Drawing& drawing, std::size_t& vertices_left, bool& is_whole, Packer& packer) {
    constexpr double steps_a_bulge = 1e7;
    Column x(steps_a_millimetre);
    Column y(steps_a_millimetre);
    Column bulges(steps_a_bulge);
    Column ends;
    std::string closed;
    std::size_t count = 0;
    const auto add = [&](const Contour& contour) {
        if (contour.vertices.size() >= vertices_left) {
            is_whole = false;
            return;
        }
        const std::size_t size = contour.span_count() + 1;
        for (std::size_t i = 0; i < size; ++i) {
            const Vertex& vertex = contour.vertices[i % contour.vertices.size()];
            x.add(vertex.at.x);
            y.add(vertex.at.y);
            bulges.add(vertex.bulge);
        }
        vertices_left -= size;
        ends.add(count += size);
        closed += static_cast<char>(contour.closed);
    };
    for (const Loop& loop : drawing.loops) add(loop.contour);
    for (const Chain& chain : drawing.chains) add(chain.contour);
    Json json;
    json.set("x", packer.pack(x)).set("y", packer.pack(y)).set("bulge", packer.pack(bulges));
    json.set("ends", packer.pack(ends)).set("closed", packer.pack(closed));
    return json;
}

Json operation_data(const Operation& operation, std::size_t drawing) {
    const bool follows_walls = operation.kind == OperationKind::profile || operation.kind == OperationKind::pocket;
    const bool cuts_inside = operation.kind == OperationKind::pocket || operation.side == Side::inside;
    std::string_view way = operation.kind == OperationKind::engrave ? "along" : "none";
    if (follows_walls) way = cuts_inside ? "inside" : operation.side == Side::outside ? "either" : "outside";
    Json json;
    json.set("drawing", drawing).set("way", way).set("top", operation.top).set("floor", operation.floor());
    json.set("offset", follows_walls ? operation.tool.cutter.radius + operation.allowance : 0.0);
    return json;
}

/// A gouge must not vanish when the grid is made coarser, so each point shows the worst of those it stands for.
double worst_deviation(const verify::CutStock& stock, std::size_t column, std::size_t row, std::size_t reach,
                       double tolerance) {
    double least = infinity;
    double most = -infinity;
    for (std::size_t j = row - std::min(row, reach); j <= std::min(row + reach, stock.rows - 1); ++j) {
        for (std::size_t i = column - std::min(column, reach); i <= std::min(column + reach, stock.columns - 1); ++i) {
            const double deviation = stock.deviations[j * stock.columns + i];
            least = std::fmin(least, deviation);
            most = std::fmax(most, deviation);
        }
    }
    if (least == infinity) return waste_deviation;
    return least < -tolerance || -least > most ? least : std::min(most, waste_deviation / 2);
}

void add_stock_data(const verify::CutStock& stock, double tolerance, Packer& packer, ViewData& data) {
    if (stock.columns < 2 || stock.rows < 2) return;
    const double stride = std::max(1.0, std::sqrt(static_cast<double>(stock.heights.size()) / most_stock_points));
    const auto kept_of = [&](std::size_t count) {
        return std::max<std::size_t>(2, static_cast<std::size_t>(static_cast<double>(count) / stride));
    };
    const std::size_t columns = kept_of(stock.columns);
    const std::size_t rows = kept_of(stock.rows);
    const auto reach = static_cast<std::size_t>(stride > 1 ? std::ceil(stride) / 2 : 0);
    constexpr double steps_of_height = 500;
    constexpr double steps_of_deviation = 1000;
    Column heights(steps_of_height);
    Column deviations(steps_of_deviation);
    for (std::size_t j = 0; j < rows; ++j) {
        for (std::size_t i = 0; i < columns; ++i) {
            const std::size_t column = (i * (stock.columns - 1) + (columns - 1) / 2) / (columns - 1);
            const std::size_t row = (j * (stock.rows - 1) + (rows - 1) / 2) / (rows - 1);
            heights.add(double{stock.heights[row * stock.columns + column]});
            deviations.add(stock.deviations.empty() ? waste_deviation
                                                    : worst_deviation(stock, column, row, reach, tolerance));
        }
    }
    Json json;
    json.set("bounds", stock.bounds).set("columns", columns).set("rows", rows).set("waste", waste_deviation);
    json.set("heights", packer.pack(heights)).set("deviations", packer.pack(deviations));
    data.json.set("stock", std::move(json));
}

}  // namespace

void add_part_data(const TapeReport& report, Packer& packer, ViewData& data) {
    const Job* job = report.job;
    if (report.verdict.stock) add_stock_data(*report.verdict.stock, job != nullptr ? job->tolerance : 0, packer, data);
    Json drawings = Json::list();
    Json operations = Json::list();
    std::vector<const Drawing*> seen;
    std::size_t vertices_left = most_part_vertices;
    bool is_whole = true;
    for (const Operation& operation : job != nullptr ? std::span(job->operations) : std::span<const Operation>()) {
        if (operation.is_3d() || operation.kind == OperationKind::face) continue;
        const auto number =
            static_cast<std::size_t>(std::find(seen.begin(), seen.end(), operation.drawing.get()) - seen.begin());
        if (number == seen.size()) {
            seen.push_back(operation.drawing.get());
            drawings.add(drawing_data(*operation.drawing, vertices_left, is_whole, packer));
        }
        operations.add(operation_data(operation, number));
    }
    data.json.set("drawings", std::move(drawings)).set("operations", std::move(operations));
    if (!is_whole)
        data.thinned.push_back(
            fmt::format("The part has more than {} vertices, so some of its loops are not drawn.", most_part_vertices));
}

}  // namespace tapecam::report
