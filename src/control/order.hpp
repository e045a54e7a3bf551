// What passes from the part of a control that reads to the part that moves.
#pragma once

#include <optional>
#include <string>

#include "control/motion.hpp"

namespace tapecam::control {

/// A decoded block that has not been timed yet.
struct Order {
    Block block{};
    double feed_number = 0;      ///< F as spelled, where it paces the interpolator itself; otherwise 0
    bool exact_arc_end = false;  ///< the DDA must meet the arc's end exactly
};

class OrderSink {
public:
    OrderSink() = default;
    OrderSink(const OrderSink&) = delete;
    OrderSink& operator=(const OrderSink&) = delete;
    virtual ~OrderSink() = default;

    virtual void take(const Order& order) = 0;
    virtual void cycle(program::Drill drill) = 0;
};

/// Thrown inside a control when it stops. `replay` catches it and passes it on as an alarm.
struct Stop {
    Code code = Code::format;
    std::string message{};
    Origin origin{};
    std::optional<std::size_t> row{};  ///< if one row is to blame
};

}  // namespace tapecam::control
