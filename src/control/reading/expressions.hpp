// LinuxCNC's parameters and bracketed expressions.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "control/reading/words.hpp"

namespace tapecam::control {

/// Each function reads from the front of `text`, and leaves there what it has not used.
class Expressions {
public:
    /// Faults are blamed on whichever block `words` holds at the time.
    explicit Expressions(const Words& words) : words_(words) {}

    /// A number, a parameter, a function or a bracketed expression.
    double value(std::string_view& text);

    /// "#1 = 2". It takes effect at the end of the block.
    void assignment(std::string_view& text);
    void end_block();

private:
    double operand(std::string_view& text);
    double bracketed(std::string_view& text);
    double chain(std::string_view& text, int minimum_rank);
    double function(std::string_view& text);
    double parameter(std::string_view& text);
    std::string parameter_name(std::string_view& text);
    void expect(std::string_view& text, char character) const;

    const Words& words_;
    std::map<std::string, double> parameters_;
    std::vector<std::pair<std::string, double>> pending_;
    int depth_ = 0;
};

}  // namespace tapecam::control
