// Fairing with no settings: a smooth panel, and a door with a bead, a crease and a handle's pocket.
#include <benchmark/benchmark.h>

#include <algorithm>

#include "../support/dice.hpp"
#include "fairing/surface.hpp"

namespace {

/// 1500 by 900 mm.
double door_height(double x, double y) {
    const auto eased = [](double fraction) {
        return std::pow(std::sin(tapecam::pi / 2 * std::clamp(fraction, 0.0, 1.0)), 2);
    };
    const double crown = -std::pow(x - 750, 2) / 20'000 - std::pow(y - 450, 2) / 10'000;
    const double from_bead = std::hypot(std::max(std::abs(x - 450) - 250, 0.0), y - 190 - 0.06 * x);
    const double from_pocket = std::hypot(std::max(std::abs(x - 1200) - 40, 0.0), std::max(std::abs(y - 600) - 5, 0.0));
    return crown + 3 * eased(1 - from_bead / 8) - 8 * eased((20 - from_pocket) / 12) -
           0.1 * std::hypot(y - 0.05 * x - 700, 2);
}

/// With one outlier in a hundred.
template <class Height>
std::vector<fairing::Point> scanned(std::int64_t count, tapecam::Vec2 size, double noise, Height height) {
    tapecam::test::Dice dice(1);
    std::vector<fairing::Point> points(static_cast<std::size_t>(count));
    for (fairing::Point& point : points) {
        const double x = dice.real(0, size.x);
        const double y = dice.real(0, size.y);
        point = {x, y, height(x, y) + dice.normal(noise) + (dice.whole(1, 100) == 1 ? 2 : 0)};
    }
    return points;
}

void time_fairing(benchmark::State& state, const std::vector<fairing::Point>& points) {
    while (state.KeepRunning()) benchmark::DoNotOptimize(fairing::fair_surface(points));
    state.SetItemsProcessed(state.iterations() * state.range(0));
}

void fair_panel(benchmark::State& state) {
    time_fairing(state, scanned(state.range(0), {200, 150}, 0.05, [](double x, double y) {
                     return 8 * std::sin(x / 60) * std::sin(y / 45) + 2 * std::tanh((y - 90 + x / 8) / 12);
                 }));
}

void fair_door(benchmark::State& state) {
    time_fairing(state, scanned(state.range(0), {1500, 900}, 0.03, door_height));
}

void mesh_door(benchmark::State& state) {
    const fairing::Surface door = fairing::fair_surface(scanned(217'000, {1500, 900}, 0.03, door_height)).surface;
    while (state.KeepRunning()) state.counters["facets"] = static_cast<double>(door.triangles(0.01).faces.size());
}

}  // namespace

BENCHMARK(fair_panel)->Arg(100'000)->Arg(1'000'000)->Unit(benchmark::kMillisecond);
BENCHMARK(fair_door)->Arg(217'000)->Arg(1'000'000)->Unit(benchmark::kMillisecond);
BENCHMARK(mesh_door)->Unit(benchmark::kMillisecond);
