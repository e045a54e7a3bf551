#include "toolpath/surface/remaining_stock.hpp"

#include <utility>

namespace tapecam::toolpath::surface {
namespace {

std::vector<stock::Sweep> sweeps_of(const Job& job, const program::Program& so_far) {
    std::vector<stock::Sweep> sweeps;
    Cutter cutter;
    Vec3 at = so_far.start;
    const auto cut_to = [&](Vec3 to, double) { sweeps.push_back({std::exchange(at, to), to, cutter}); };
    for (const program::Instruction& instruction : so_far.instructions) {
        if (const auto* change = std::get_if<program::ToolChange>(&instruction))
            for (const Operation& operation : job.operations)
                if (operation.feature.tool.number == change->number) cutter = operation.feature.tool.cutter;
        const auto* move = std::get_if<program::Move>(&instruction);
        if (move == nullptr) continue;
        if (move->arc)
            flatten_arc(at, move->to, *move->arc, job.setup.tolerance, cut_to);
        else if (move->feed)
            cut_to(move->to, 1);
        at = move->to;
    }
    return sweeps;
}

}  // namespace

stock::Stock remaining_stock(const Job& job, const program::Program& so_far, double cell) {
    const Box3 box = job.specification().stock_bounds();
    const std::vector<stock::Sweep> sweeps = sweeps_of(job, so_far);
    stock::CellSizer sizer(box);
    for (const stock::Sweep& sweep : sweeps) sizer.add(sweep);
    stock::Stock stock(box, sweeps.empty() ? cell : sizer.cell(cell), job.setup.tolerance);
    for (const stock::Sweep& sweep : sweeps) stock.cut(sweep);
    return stock;
}

}  // namespace tapecam::toolpath::surface
