// A 6 mm cutter on a wavy surface of 200 by 150 mm: single drops on one core, and a whole finish on all of them.
// The argument is the number of cells along X: 283 gives 120,000 triangles, and 817 a million.
#include "toolpath/surface/drop_cutter.hpp"

#include <benchmark/benchmark.h>

#include "fairing/surface.hpp"
#include "toolpath/surface/faired_part.hpp"
#include "toolpath/surface/plan_surface.hpp"

namespace tapecam::toolpath::surface {
namespace {

Mesh wavy_surface(std::int64_t cells) {
    const auto columns = static_cast<std::uint32_t>(cells + 1);
    const auto rows = static_cast<std::uint32_t>(cells * 3 / 4 + 1);
    Mesh mesh;
    for (std::uint32_t row = 0; row < rows; ++row) {
        for (std::uint32_t column = 0; column < columns; ++column) {
            const Vec2 place{200.0 * column / (columns - 1), 150.0 * row / (rows - 1)};
            mesh.vertices.push_back(at_height(place, 10 * std::sin(place.x / 20) * std::cos(place.y / 25)));
            if (row == 0 || column == 0) continue;
            const std::uint32_t last = row * columns + column;
            mesh.faces.push_back({last - columns - 1, last - columns, last});
            mesh.faces.push_back({last - columns - 1, last, last - 1});
        }
    }
    return mesh;
}

/// Items are positions, 0.3 mm apart along rows that are 2 mm apart.
template <class Part>
void time_rows(benchmark::State& state, const Part& part, Cutter cutter) {
    constexpr int columns = 667;
    constexpr int rows = 76;
    while (state.KeepRunning()) {
        for (int row = 0; row < rows; ++row) {
            DropResult rest;
            for (int column = 0; column < columns; ++column)
                rest = part.drop(cutter, {0.3 * column, 2.0 * row}, -20, rest.face);
            benchmark::DoNotOptimize(rest);
        }
    }
    state.SetItemsProcessed(state.iterations() * columns * rows);
}

void drop_along_rows(benchmark::State& state, Cutter cutter) {
    time_rows(state, DropCutter(wavy_surface(state.range(0))), cutter);
}

/// On the surface that is faired through the mesh's vertices, with the mesh as its guard.
void stand_along_rows(benchmark::State& state, Cutter cutter) {
    const Mesh mesh = wavy_surface(state.range(0));
    std::vector<fairing::Point> points;
    points.reserve(mesh.vertices.size());
    for (const Vec3 vertex : mesh.vertices) points.push_back({vertex.x, vertex.y, vertex.z});
    time_rows(state, FairedPart(fairing::fair_surface(points).surface, {}, DropCutter(mesh), rim_parts(mesh)), cutter);
}

void plan_finish(benchmark::State& state) {
    Job job{.setup = {.safe_z = 15}};
    job.operations.push_back({{.kind = OperationKind::finish,
                               .tool = {.cutter = {3, 3}},
                               .model = std::make_shared<Model>(Model{wavy_surface(state.range(0))})}});
    Findings findings;
    while (state.KeepRunning()) benchmark::DoNotOptimize(plan_surface(job, job.operations[0], findings));
}

BENCHMARK_CAPTURE(drop_along_rows, ball, Cutter{3, 3})->Arg(283)->Arg(817)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(drop_along_rows, flat, Cutter{3, 0})->Arg(283)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(drop_along_rows, bull, Cutter{3, 1})->Arg(283)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(stand_along_rows, ball, Cutter{3, 3})->Arg(283)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(stand_along_rows, flat, Cutter{3, 0})->Arg(283)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(stand_along_rows, bull, Cutter{3, 1})->Arg(283)->Unit(benchmark::kMillisecond);
BENCHMARK(plan_finish)->Arg(283)->Arg(817)->Unit(benchmark::kMillisecond)->MeasureProcessCPUTime();

}  // namespace
}  // namespace tapecam::toolpath::surface
