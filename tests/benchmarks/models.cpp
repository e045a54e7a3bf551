// Reading point tables and meshes, at the usual size and ten times it.
#include <benchmark/benchmark.h>

#include "base/text.hpp"
#include "import/meshes/mesh_formats.hpp"
#include "import/points/point_table.hpp"

namespace tapecam {
namespace {

Vec3 wavy_point(std::int64_t index) {
    constexpr std::int64_t row = 1000;
    const auto [line, place] = std::div(index, row);
    const Vec2 at{0.2 * static_cast<double>(place), 0.15 * static_cast<double>(line)};
    return at_height(at, 5 * std::sin(at.x / 20) * std::cos(at.y / 30));
}

void read_point_table(benchmark::State& state) {
    std::string text = "x,y,z\n";
    for (std::int64_t i = 0; i < state.range(0); ++i) {
        for (std::size_t axis = 0; axis < 3; ++axis) {
            append_fixed(text, wavy_point(i)[axis], 4);
            text += axis < 2 ? ',' : '\n';
        }
    }
    Findings findings;
    while (state.KeepRunning()) benchmark::DoNotOptimize(input::parse_point_table(text, "a.csv", {}, findings));
    state.SetItemsProcessed(state.iterations() * state.range(0));
}

void read_binary_stl(benchmark::State& state) {
    Mesh strip;
    for (std::int64_t i = 0; i < state.range(0) + 2; ++i) strip.vertices.push_back(wavy_point(i));
    for (std::uint32_t i = 0; i < state.range(0); ++i) strip.faces.push_back({i, i + 1, i + 2});
    const std::string bytes = stl_bytes(strip);
    Findings findings;
    while (state.KeepRunning()) benchmark::DoNotOptimize(input::parse_stl(bytes, "a.stl", findings));
    state.SetItemsProcessed(state.iterations() * state.range(0));
}

BENCHMARK(read_point_table)->Arg(100'000)->Arg(1'000'000)->Unit(benchmark::kMillisecond);
BENCHMARK(read_binary_stl)->Arg(100'000)->Arg(1'000'000)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace tapecam
