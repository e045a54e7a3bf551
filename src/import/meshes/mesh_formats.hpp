// The readers of mesh and scan formats. Each takes a file's bytes and gives its own numbers, unscaled; `file` is for
// messages. A count in a header is checked against the bytes that follow before any memory is set aside for it.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "base/error.hpp"
#include "base/finding.hpp"
#include "geometry/mesh.hpp"

namespace tapecam::input {

inline constexpr std::size_t maximum_vertices = 60'000'000;
inline constexpr std::size_t maximum_triangles = 20'000'000;

/// Whether a file of this size that starts with `head` is as long as a binary STL with that header would be.
bool has_binary_stl_size(std::string_view head, std::size_t size);

/// Text or binary, told apart by the content.
Mesh parse_stl(std::string bytes, const std::string& file, Findings& findings);

/// In millimetres, as the format declares its unit, with every object of the build in its place.
Mesh parse_3mf(std::string_view bytes, const std::string& file, Findings& findings);

/// These may give vertices and no faces.
Mesh parse_obj(std::string bytes, const std::string& file, Findings& findings);
Mesh parse_ply(std::string_view bytes, const std::string& file);

/// Points that the sensor missed are kept, as not-a-number.
Mesh parse_pcd(std::string_view bytes, const std::string& file);

/// Whether a PLY header counts enough faces to close a solid. An open sheet is a scan, to be faired as points.
bool ply_is_closed_mesh(std::string_view head, const std::string& file);

}  // namespace tapecam::input
