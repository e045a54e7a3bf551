// Fairing a noisy panel, 200 by 150 mm, with one false touch in a hundred and no settings.
#include <benchmark/benchmark.h>

#include "../support/dice.hpp"
#include "fairing/surface.hpp"

namespace {

void fair_panel(benchmark::State& state) {
    tapecam::test::Dice dice(1);
    std::vector<fairing::Point> points(static_cast<std::size_t>(state.range(0)));
    for (fairing::Point& point : points) {
        const double x = dice.real(0, 200);
        const double y = dice.real(0, 150);
        const double height = 8 * std::sin(x / 60) * std::sin(y / 45) + 2 * std::tanh((y - 90 + x / 8) / 12);
        point = {x, y, height + dice.normal(0.05) + (dice.whole(1, 100) == 1 ? 2 : 0)};
    }
    while (state.KeepRunning()) benchmark::DoNotOptimize(fairing::fair_surface(points));
    state.SetItemsProcessed(state.iterations() * state.range(0));
}

}  // namespace

BENCHMARK(fair_panel)->Arg(100'000)->Arg(1'000'000)->Unit(benchmark::kMillisecond);
