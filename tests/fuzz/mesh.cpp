// Any bytes as 3MF, PLY, PCD, OBJ or STL, as their first byte suggests. Every face of a mesh that is read must exist.
#include <algorithm>
#include <cstdlib>

#include "base/tolerance.hpp"
#include "import/meshes/mesh_formats.hpp"
#include "import/meshes/repair.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
    using namespace tapecam;
    const std::string_view bytes(data, size);
    Findings findings;
    try {
        Mesh mesh = bytes.starts_with('P')   ? input::parse_3mf(bytes, "fuzz.3mf", findings)
                    : bytes.starts_with('p') ? input::parse_ply(bytes, "fuzz.ply")
                    : bytes.starts_with('#') ? input::parse_pcd(bytes, "fuzz.pcd")
                    : bytes.starts_with('v') ? input::parse_obj({data, size}, "fuzz.obj", findings)
                                             : input::parse_stl({data, size}, "fuzz.stl", findings);
        for (const auto& face : mesh.faces)
            for (const std::uint32_t corner : face)
                if (corner >= mesh.vertices.size()) std::abort();
        const auto is_near = [](Vec3 vertex) { return length(vertex) < tolerance::farthest; };
        if (!mesh.faces.empty() && std::ranges::all_of(mesh.vertices, is_near))
            input::repair(mesh, input::Gaps::close, "fuzz", findings);
    } catch (const Error&) {
        // A refusal is a right answer.
    }
    return 0;
}
