// Puts passes in a short order and joins them. A short link is fed, just clear of the part; a long one goes by the
// safe height.
#pragma once

#include <optional>

#include "program/program.hpp"
#include "toolpath/surface/clearway.hpp"

namespace tapecam::toolpath::surface {

/// The first points of a pass, each with its distance from the start as seen from above.
using Ramp = std::vector<std::pair<Vec3, double>>;

class Linker {
public:
    Linker(const Job& job, const Ground& ground);

    /// The nearest pass next. `stock_height`, for roughing, is that of the stock which the passes cut into.
    void cut_all(std::vector<Pass> passes, std::optional<double> stock_height = {});
    /// One wall after another, each from the top down: a pass waits only for those right above it.
    void cut_downwards(std::vector<std::vector<Pass>> levels);

    program::Program finish() &&;

private:
    [[nodiscard]] std::size_t nearest_start(const Pass& pass) const;
    [[nodiscard]] double distance_to(const Pass& pass) const;
    void cut(Pass pass, std::optional<double> stock_height);
    void go_to(Vec3 point);
    void go_by_safe_height(Vec3 point);
    [[nodiscard]] std::vector<Vec3> link_to(Vec3 point) const;
    void ramp_down(Ramp way);
    void retract();
    void feed_to(Vec3 point);
    void rapid_to(Vec3 point);

    const Ground& ground_;
    Clearway clearway_;
    double safe_z_;
    double clear_z_;  ///< rapids come down no further
    Vec3 here_;
    program::Program path_;
};

}  // namespace tapecam::toolpath::surface
