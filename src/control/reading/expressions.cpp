#include "control/reading/expressions.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace tapecam::control {
namespace {

constexpr double radians_per_degree = pi / 180;
constexpr double equal_within = 0.0001;  // LinuxCNC's own margin for EQ and NE
constexpr int deepest_nesting = 64;
constexpr int last_user_parameter = 5000;  // those above it hold the state of a real machine

struct Operator {
    std::string_view name;
    int rank;
    double (*apply)(double, double);
};

constexpr double truth(bool holds) { return holds ? 1 : 0; }

constexpr auto operators = std::to_array<Operator>({
    {"**", 5, [](double a, double b) { return std::pow(a, b); }},
    {"*", 4, [](double a, double b) { return a * b; }},
    {"/", 4, [](double a, double b) { return a / b; }},
    {"mod", 4, [](double a, double b) { return a - std::abs(b) * std::floor(a / std::abs(b)); }},
    {"+", 3, [](double a, double b) { return a + b; }},
    {"-", 3, [](double a, double b) { return a - b; }},
    {"eq", 2, [](double a, double b) { return truth(std::abs(a - b) < equal_within); }},
    {"ne", 2, [](double a, double b) { return truth(std::abs(a - b) >= equal_within); }},
    {"gt", 2, [](double a, double b) { return truth(a > b); }},
    {"ge", 2, [](double a, double b) { return truth(a >= b); }},
    {"lt", 2, [](double a, double b) { return truth(a < b); }},
    {"le", 2, [](double a, double b) { return truth(a <= b); }},
    {"and", 1, [](double a, double b) { return truth(a != 0 && b != 0); }},
    {"or", 1, [](double a, double b) { return truth(a != 0 || b != 0); }},
    {"xor", 1, [](double a, double b) { return truth((a != 0) != (b != 0)); }},
});

struct NamedFunction {
    std::string_view name;
    double (*apply)(double);
};

constexpr auto named_functions = std::to_array<NamedFunction>({
    {"abs", [](double a) { return std::abs(a); }},
    {"acos", [](double a) { return std::acos(a) / radians_per_degree; }},
    {"asin", [](double a) { return std::asin(a) / radians_per_degree; }},
    {"cos", [](double a) { return std::cos(a * radians_per_degree); }},
    {"exp", [](double a) { return std::exp(a); }},
    {"fix", [](double a) { return std::floor(a); }},
    {"fup", [](double a) { return std::ceil(a); }},
    {"ln", [](double a) { return std::log(a); }},
    {"round", [](double a) { return std::round(a); }},
    {"sin", [](double a) { return std::sin(a * radians_per_degree); }},
    {"sqrt", [](double a) { return std::sqrt(a); }},
    {"tan", [](double a) { return std::tan(a * radians_per_degree); }},
});

/// Takes `word` from the front, in any letter case and after any blanks.
bool accept(std::string_view& text, std::string_view word) {
    while (!text.empty() && (text[0] == ' ' || text[0] == '\t')) text.remove_prefix(1);
    if (lower_case(text.substr(0, word.size())) != word) return false;
    text.remove_prefix(word.size());
    return true;
}

}  // namespace

double Expressions::value(std::string_view& text) {
    if (++depth_ > deepest_nesting) words_.refuse(fmt::format("an expression is nested over {} deep", deepest_nesting));
    const double result = operand(text);
    --depth_;
    if (!std::isfinite(result)) words_.refuse("an expression has no finite value, as after a division by zero");
    return result;
}

void Expressions::assignment(std::string_view& text) {
    expect(text, '#');
    std::string name = parameter_name(text);
    expect(text, '=');
    pending_.emplace_back(std::move(name), value(text));
}

void Expressions::end_block() {
    for (const auto& [name, number] : pending_) parameters_[name] = number;
    pending_.clear();
}

double Expressions::operand(std::string_view& text) {
    if (accept(text, "-")) return -value(text);
    if (accept(text, "+")) return value(text);
    if (accept(text, "#")) return parameter(text);
    if (text.starts_with('[')) return bracketed(text);
    const std::size_t size = std::min(text.find_first_not_of("0123456789."), text.size());
    if (size == 0) return function(text);
    const std::optional<double> number = parse_number(text.substr(0, size));
    if (!number) words_.refuse(excerpt(text.substr(0, size)) + " is not a number");
    text.remove_prefix(size);
    return *number;
}

double Expressions::bracketed(std::string_view& text) {
    expect(text, '[');
    const double result = chain(text, 1);
    expect(text, ']');
    return result;
}

/// Operators of one rank apply from left to right.
double Expressions::chain(std::string_view& text, int minimum_rank) {
    double result = value(text);
    for (;;) {
        std::string_view rest = text;
        const auto* const found =
            std::ranges::find_if(operators, [&](const Operator& op) { return accept(rest, op.name); });
        if (found == operators.end() || found->rank < minimum_rank) return result;
        text = rest;
        result = found->apply(result, chain(text, found->rank + 1));
    }
}

double Expressions::function(std::string_view& text) {
    if (accept(text, "atan")) {
        const double rise = bracketed(text);
        expect(text, '/');
        return std::atan2(rise, bracketed(text)) / radians_per_degree;
    }
    if (accept(text, "exists")) {
        expect(text, '[');
        expect(text, '#');
        const bool exists = parameters_.contains(parameter_name(text));
        expect(text, ']');
        return truth(exists);
    }
    for (const NamedFunction& known : named_functions)
        if (accept(text, known.name)) return known.apply(bracketed(text));
    words_.refuse("a number is missing before " + excerpt(text.substr(0, text.find_first_of("\r\n"))));
}

double Expressions::parameter(std::string_view& text) {
    const std::string name = parameter_name(text);
    const auto found = parameters_.find(name);
    if (found != parameters_.end()) return found->second;
    if (name.starts_with('<')) words_.refuse("the parameter " + excerpt("#" + name) + " has not been set");
    return 0;
}

std::string Expressions::parameter_name(std::string_view& text) {
    if (!accept(text, "<")) {
        const double number = value(text);
        if (number < 1 || number > last_user_parameter || std::abs(number - std::round(number)) > equal_within)
            words_.refuse(
                fmt::format("#{} is not supported: only parameters 1 to {} are", number, last_user_parameter));
        return std::to_string(std::lround(number));
    }
    const std::size_t size = std::min(text.find_first_of(">\r\n"), text.size());
    std::string name = "<" + lower_case(text.substr(0, size)) + ">";
    std::erase(name, ' ');
    text.remove_prefix(size);
    expect(text, '>');
    return name;
}

void Expressions::expect(std::string_view& text, char character) const {
    if (!accept(text, {&character, 1})) words_.refuse(fmt::format("'{}' is missing in an expression", character));
}

}  // namespace tapecam::control
