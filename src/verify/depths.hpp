// How deep a feature must be cut, and how deep it may be.
#pragma once

#include "job/specification/specification.hpp"

namespace tapecam::verify {

/// The underside of the work, if the user gave a stock or a solid. A drawing does not say how thick the stock is.
std::optional<double> known_bottom(const JobSetup& setup);

/// How far below the bottom a through cut may take the tip: 1 mm, and a round end or a drill's point.
double break_through_allowed(const Cutter& cutter, bool is_drill);

/// Of a flat feature: below this is gouge.
double lowest_allowed(const JobSetup& setup, const Feature& feature);

/// Of a flat feature: above this is excess. It is the floor, unless that lies in the air below the stock.
double floor_to_reach(const JobSetup& setup, const Feature& feature);

/// The highest that a tab may stand, whatever was asked for: one of up to half the depth is still a tab.
double highest_tab(const JobSetup& setup, const Feature& feature);

/// The longest waist that a tab may have.
double longest_tab(const Tabs& asked);

}  // namespace tapecam::verify
