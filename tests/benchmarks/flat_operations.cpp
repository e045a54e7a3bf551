// Planning profiles, pockets and drilling, each at the usual size and ten times it.
#include <benchmark/benchmark.h>

#include "../support/dice.hpp"
#include "toolpath/plan.hpp"

namespace tapecam {
namespace {

Drawing wavy_outline(std::int64_t vertices, double noise) {
    test::Dice dice(1);
    Contour outline{{}, true};
    for (std::int64_t i = 0; i < vertices; ++i) {
        const double angle = 2 * pi * static_cast<double>(i) / static_cast<double>(vertices);
        outline.vertices.push_back({direction(angle) * (100 + 5 * std::sin(24 * angle)) + dice.flat(noise)});
    }
    return {{{outline}}};
}

Drawing perforated_plate(std::int64_t holes) {
    constexpr double pitch = 20;
    test::Dice dice(1);
    const auto columns = static_cast<std::int64_t>(std::ceil(std::sqrt(holes)));
    Drawing drawing;
    for (std::int64_t i = 0; i < holes; ++i) {
        const std::int64_t row = i / columns;
        const Vec2 cell{static_cast<double>(i % columns), static_cast<double>(row)};
        drawing.loops.push_back({circle(cell * pitch + dice.flat(4), 4)});
    }
    drawing.loops.push_back({rectangle(drawing.bounds().grown(pitch))});
    nest(drawing.loops);
    return drawing;
}

void time_planning(benchmark::State& state, OperationKind kind, const Drawing& drawing) {
    const Job job{{{{.kind = kind, .tool = {1, {2}}, .drawing = std::make_shared<Drawing>(drawing), .depth = 3},
                    {Feed(200), Feed(100)}}}};
    while (state.KeepRunning()) {
        Findings findings;
        benchmark::DoNotOptimize(toolpath::plan(job, findings));
    }
    state.SetItemsProcessed(state.iterations() * state.range());
}

void outline(benchmark::State& state, OperationKind kind, double noise) {
    time_planning(state, kind, wavy_outline(state.range(), noise));
}

void holes(benchmark::State& state, OperationKind kind) { time_planning(state, kind, perforated_plate(state.range())); }

BENCHMARK_CAPTURE(outline, profile, OperationKind::profile, 0)->Arg(1'000)->Arg(20'000)->Arg(200'000);
BENCHMARK_CAPTURE(outline, noisy_profile, OperationKind::profile, 0.01)->Arg(20'000)->Arg(200'000);
BENCHMARK_CAPTURE(outline, pocket, OperationKind::pocket, 0)->Arg(1'000)->Arg(10'000);
BENCHMARK_CAPTURE(holes, profile, OperationKind::profile)->Arg(1'000)->Arg(10'000);
BENCHMARK_CAPTURE(holes, pocket, OperationKind::pocket)->Arg(1'000)->Arg(10'000);
BENCHMARK_CAPTURE(holes, drill, OperationKind::drill)->Arg(1'000)->Arg(10'000);

}  // namespace
}  // namespace tapecam
