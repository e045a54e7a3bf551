// The settings that say how a part's file is read.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "import/drawing_file.hpp"
#include "import/model_file.hpp"
#include "options/values.hpp"

namespace tapecam::pipeline {

double tolerance_of(const options::OptionValues& settings);

/// Throws for the first setting that is none of `allowed`. `reason` says why it has no use.
void allow_only(const options::OptionValues& settings, const std::vector<std::string_view>& allowed,
                const std::string& reason);

/// Throws for a reading option that means nothing for this kind of file.
void require_reading_options_apply(const options::OptionValues& settings, input::InputKind kind);

/// The tolerance sets how finely curves and solids are read.
input::DrawingOptions drawing_options(const options::OptionValues& settings);
input::ModelOptions model_options(const options::OptionValues& settings);

/// Declared units are sometimes wrong, so every run says how large it takes the part to be.
std::string size_text(const std::string& file, const Box3& bounds, const std::string& units);

}  // namespace tapecam::pipeline
