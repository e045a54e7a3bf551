// Corrected points and their tangents as CSV.
#pragma once

#include "base/output_file.hpp"
#include "fairing/curve.hpp"
#include "fairing/surface.hpp"

namespace tapecam::pipeline {

void write_table(const fairing::FairedSurface& faired, OutputFile& file);
void write_table(const fairing::FairedCurve& faired, OutputFile& file);

}  // namespace tapecam::pipeline
