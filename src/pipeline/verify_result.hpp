// What verifying one tape or recording found.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "control/servo.hpp"
#include "dpm/playback.hpp"
#include "verify/verify.hpp"

namespace tapecam::pipeline {

struct TapeLength {
    std::size_t rows = 0;
    double metres = 0;
    bool is_punched = false;  ///< not plain text
};

struct VerifyResult {
    std::string file{};
    verify::Verdict verdict{};  ///< with the findings of all stages, from the readers on
    std::optional<TapeLength> tape{};
    std::optional<dpm::Quality> reading{};  ///< of a recording
    std::optional<control::ServoFigures> servo{};
};

}  // namespace tapecam::pipeline
