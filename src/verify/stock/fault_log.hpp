// The faults that the moves make in the stock. A fault is described where it first happens; the blocks that repeat it
// are only counted.
#pragma once

#include <map>

#include "verify/incidents.hpp"
#include "verify/stock/moves.hpp"

namespace tapecam::verify {

class FaultLog {
public:
    /// Faults with the same key are one.
    struct Key {
        Code code = Code::gouge;
        int tool = 0;
        std::size_t instance = 0;  ///< tells faults of one code and tool apart

        friend auto operator<=>(const Key&, const Key&) = default;
    };
    struct Description {
        Severity severity;
        Vec3 tip;
        std::string what;
        std::string remedy;
        std::string unit = "mm";  ///< of the fault's size; empty if a greater size is not worth telling
        std::string need{};  ///< if the greatest size is what the operator must provide: the words that lead up to it
    };

    explicit FaultLog(const TipPath& tip_path) : tip_path_(tip_path) {}

    template <class Describe>
    void add(const Key& key, const StraightMove& move, double size, Describe describe) {
        const auto [found, is_new] = entries_.try_emplace(key);
        if (is_new) start(found->second, key.code, move, size, describe());
        repeat(found->second, move, size);
    }
    void add(Incident incident) { others_.push_back(std::move(incident)); }

    void add_to(Findings& findings, double tolerance) const;

private:
    struct Entry {
        Incident first{};
        std::string unit{};
        std::string need{};
        double largest = 0;
        std::size_t later_blocks = 0;
        std::size_t last_block = 0;
    };

    void start(Entry& entry, Code code, const StraightMove& move, double size, Description description) const;
    void repeat(Entry& entry, const StraightMove& move, double size) const;

    const TipPath& tip_path_;
    std::map<Key, Entry> entries_;
    std::vector<Incident> others_;
};

/// "tool 2", or with its name: "tool 2 (ball)".
std::string tool_text(const Tool& tool);

/// Where the tip is when a sweep first `meets` something. The whole of it must.
template <class Meets>
Vec3 first_contact(const stock::Sweep& sweep, Meets meets) {
    double clear = 0;
    double met = 1;
    const double length = distance(sweep.from, sweep.to);
    while ((met - clear) * length > tolerance::measuring) {
        const double middle = (clear + met) / 2;
        (meets(sweep.part(clear, middle)) ? met : clear) = middle;
    }
    return between(sweep.from, sweep.to, met);
}

}  // namespace tapecam::verify
