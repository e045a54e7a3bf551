// Telling an input's format from its first bytes, and from its name where they leave doubt.
#pragma once

#include <string>
#include <string_view>

namespace tapecam::input {

enum class FileFormat { drawing, program, point_table, ply, pcd, stl, obj, three_mf, step, iges };

/// How much of a file `format_of` should be shown.
inline constexpr std::size_t telling_bytes = 1 << 16;

/// Throws for a file of no known format.
FileFormat format_of(std::string_view head, const std::string& path);

}  // namespace tapecam::input
