// Reading and healing drawings: one long polyline, shuffled lines, a sheet of holes, and Bezier curves.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include "import/drawing_file.hpp"

namespace {

using namespace tapecam;

Vec2 on_wavy_ring(std::int64_t index, std::int64_t count) {
    const double angle = 2 * pi * static_cast<double>(index % count) / static_cast<double>(count);
    return direction(angle) * (100 + 10 * std::sin(25 * angle));
}

std::string entities_file(const std::string& entities) {
    return "0\nSECTION\n2\nENTITIES\n" + entities + "0\nENDSEC\n0\nEOF\n";
}

std::string ring_polyline(std::int64_t count) {
    std::string text = "0\nLWPOLYLINE\n70\n1\n";
    for (std::int64_t i = 0; i < count; ++i)
        text += fmt::format("10\n{:.6f}\n20\n{:.6f}\n", on_wavy_ring(i, count).x, on_wavy_ring(i, count).y);
    return text;
}

void time_reading(benchmark::State& state, const std::string& bytes) {
    for ([[maybe_unused]] auto round : state) {
        Findings findings;
        benchmark::DoNotOptimize(input::parse_drawing(bytes, "part", {}, findings));
    }
    state.SetItemsProcessed(state.iterations() * state.range(0));
}

void dxf_polyline(benchmark::State& state) { time_reading(state, entities_file(ring_polyline(state.range(0)))); }

void dxf_shuffled_lines(benchmark::State& state) {
    constexpr std::int64_t prime_stride = 7919;
    const std::int64_t count = state.range(0);
    std::string text;
    for (std::int64_t i = 0; i < count; ++i) {
        const Vec2 from = on_wavy_ring(i * prime_stride, count);
        const Vec2 to = on_wavy_ring(i * prime_stride + 1, count);
        text += fmt::format("0\nLINE\n10\n{:.6f}\n20\n{:.6f}\n11\n{:.6f}\n21\n{:.6f}\n", from.x, from.y, to.x, to.y);
    }
    time_reading(state, entities_file(text));
}

void dxf_holes_in_a_long_outline(benchmark::State& state) {
    const auto across = static_cast<int>(std::sqrt(static_cast<double>(state.range(0))));
    const double pitch = 120.0 / across;
    std::string text = ring_polyline(state.range(0));
    for (int row = 0; row < across; ++row)
        for (int column = 0; column < across; ++column)
            text +=
                fmt::format("0\nCIRCLE\n10\n{}\n20\n{}\n40\n{}\n", column * pitch - 60, row * pitch - 60, pitch / 3);
    time_reading(state, entities_file(text));
}

void svg_curves(benchmark::State& state) {
    std::string text = "<svg width='1000mm' height='1000mm' viewBox='0 0 1000 1000'>";
    for (std::int64_t i = 0; i < state.range(0) / 2; ++i)
        text += fmt::format("<path d='M{} {}c1 -3 5 -2 6 0s-5 4 -6 0z'/>", i % 100 * 10, i / 100 * 10);
    time_reading(state, text + "</svg>");
}

BENCHMARK(dxf_polyline)->Arg(20'000)->Arg(200'000)->Unit(benchmark::kMillisecond);
BENCHMARK(dxf_shuffled_lines)->Arg(20'000)->Arg(200'000)->Unit(benchmark::kMillisecond);
BENCHMARK(dxf_holes_in_a_long_outline)->Arg(2'000)->Arg(20'000)->Unit(benchmark::kMillisecond);
BENCHMARK(svg_curves)->Arg(2'000)->Arg(20'000)->Unit(benchmark::kMillisecond);

}  // namespace
