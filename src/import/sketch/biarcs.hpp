// Smooth curves as few arcs that meet with common tangents.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "geometry/contour.hpp"
#include "import/sketch/bezier.hpp"

namespace tapecam::input {

/// Follows curves that continue each other smoothly, and gives `emit` the spans in order.
/// Returns how far they stray, which is at most `error`.
double fit_biarcs(std::span<const Bezier> run, double error, const std::function<void(const Span&)>& emit);

/// The arc that a curve is exactly, as the pieces of a rational circle are.
std::optional<Span> as_exact_arc(const Bezier& curve);

}  // namespace tapecam::input
