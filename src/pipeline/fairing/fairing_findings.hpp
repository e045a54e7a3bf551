// What a fairing has to tell the user: its figures, its outliers, and where the result is in doubt.
#pragma once

#include <string>
#include <vector>

#include "fairing/curve.hpp"
#include "fairing/surface.hpp"
#include "pipeline/fair.hpp"
#include "pipeline/sources/reading.hpp"

namespace tapecam::pipeline {

/// A surface is a guess where its uncertainty is over this: more than the cut may err, and far more than a point does.
double guess_limit(const fairing::Summary& summary, double tolerance);

Findings findings_of(const fairing::FairedSurface& faired, const PointSet& measured, const std::string& file,
                     double tolerance);
Findings findings_of(const fairing::FairedCurve& faired, const std::string& file);

std::vector<Outlier> outliers_of(const fairing::FairedSurface& faired, const PointSet& measured);
std::vector<Outlier> outliers_of(const fairing::FairedCurve& faired, const PointSet& measured);

std::vector<report::Figure> fairing_figures(std::size_t count, const std::vector<Outlier>& outliers,
                                            const fairing::Summary& summary);

}  // namespace tapecam::pipeline
