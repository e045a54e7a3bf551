// The one table of cutting options. Flags and job files use the same words, so both are read, checked and explained
// from it.
#pragma once

#include <span>
#include <string_view>

#include "job/job.hpp"

namespace tapecam::job {

/// What a key speaks of, which is also where a job file may hold it.
enum class Scope {
    reading,    ///< how the part's file is read
    fairing,    ///< how measured points become a surface or a section
    job,        ///< the whole job
    operation,  ///< one operation; at the top of a file or as a flag, every operation that has a use for it
    tool,       ///< only in a tool's table
};

enum class ValueType { text, word, on_off, whole, number, length, lengths };

/// A set of kinds of operation, one bit each.
using Kinds = unsigned;
constexpr Kinds only(OperationKind kind) { return 1U << static_cast<unsigned>(kind); }
inline constexpr Kinds all_kinds = ~0U;

struct Key {
    std::string_view name;
    Scope scope;
    ValueType type;
    std::string_view form;  ///< what the help calls the value; for a word, the choices with | between them
    std::string_view help;
    double minimum = 0;
    double maximum = 0;
    Kinds used_by = all_kinds;
    bool repeats = false;
};

std::span<const Key> all_keys();

/// The key must exist.
const Key& key_named(std::string_view name);

std::string_view name_of(OperationKind kind);

}  // namespace tapecam::job
