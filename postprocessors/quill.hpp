// Programs for a positioning control whose tape has no Z. Its quill feeds down to one stop, set by hand.
#pragma once

#include <optional>

#include "base/error.hpp"
#include "base/finding.hpp"
#include "machine/machine.hpp"
#include "program/program.hpp"

namespace tapecam::post {

struct QuillStop {
    double bottom = 0;
    Feed feed{};
};

/// Where the stop must be set; nothing if the tool never feeds down.
std::optional<QuillStop> quill_stop(const program::Program& program);

/// The same work with every move level: a stroke down and up becomes a hole, and a feed in XY mills with the quill
/// down. Throws a refusal if the depths differ.
program::Program converted_for_quill(const program::Program& program, const machine::Machine& machine,
                                     Findings& findings);

}  // namespace tapecam::post
