// The options that say how a part's file is read: --units, --layer, --join, --columns and --up.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

#include "cli/command.hpp"
#include "import/drawing_file.hpp"
#include "import/model_file.hpp"
#include "job/options/choices.hpp"

namespace tapecam::cli {

/// All five, or only those named.
OptionGroup part_options(std::initializer_list<std::string_view> names = {});

/// The options of one scope of the table of keys.
OptionGroup options_of(job::Scope scope, std::string title);

/// The checked values of those options that are in the table of keys.
job::Choices choices_of(const Arguments& arguments);

/// Throws for a reading option that means nothing for this kind of file.
void require_reading_options_apply(const job::Choices& choices, input::InputKind kind);

/// These also take --tolerance, if the command has it, to set how finely curves and solids are read.
input::DrawingOptions drawing_options(const job::Choices& choices);
input::ModelOptions model_options(const job::Choices& choices);
inline input::DrawingOptions drawing_options(const Arguments& arguments) {
    return drawing_options(choices_of(arguments));
}
inline input::ModelOptions model_options(const Arguments& arguments) { return model_options(choices_of(arguments)); }

/// Declared units are sometimes wrong, so every run says how large it takes the part to be.
void say_size(const std::string& file, const Box3& bounds, const std::string& units);

}  // namespace tapecam::cli
