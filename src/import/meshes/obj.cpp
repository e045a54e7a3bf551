// Wavefront OBJ: vertices and polygons. Textures, normals, materials and groups mean nothing to a cutter.
#include <fmt/core.h>

#include "base/encoding.hpp"
#include "base/text.hpp"
#include "import/meshes/mesh_formats.hpp"
#include "import/meshes/polygon.hpp"
#include "import/meshes/values.hpp"

namespace tapecam::input {
namespace {

class ObjReader {
public:
    explicit ObjReader(const std::string& file) : file_(file) {}

    Mesh read(std::string_view text, Findings& findings) {
        Lines lines(text);
        std::string continued;
        while (const auto line = lines.next()) {
            line_ = lines.number();
            const std::string_view statement = trimmed(line->substr(0, line->find('#')));
            if (statement.ends_with('\\')) {
                continued.append(statement).back() = ' ';
                continue;
            }
            take(continued.empty() ? statement : continued.append(statement));
            continued.clear();
        }
        if (!continued.empty()) fail("the file ends inside a statement");
        if (free_form_line_ != 0)
            findings.push_back(
                caution(Code::left_out, file_, "free-form surfaces are left out; export them as polygons or as STEP")
                    .on_line(free_form_line_));
        return std::move(mesh_);
    }

private:
    void take(std::string_view rest) {
        const std::string_view keyword = take_word(rest);
        if (keyword == "v" || keyword == "V") take_vertex(rest);
        if (keyword == "f" || keyword == "F") take_face(rest);
        if (keyword == "surf" && free_form_line_ == 0) free_form_line_ = line_;
    }

    void take_vertex(std::string_view rest) {
        Vec3 vertex;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const std::string_view word = take_word(rest);
            const std::optional<double> number = parse_number(word);
            if (!number) fail(word.empty() ? "a vertex lacks a coordinate" : excerpt(word) + " is not a coordinate");
            vertex[axis] = *number;
        }
        if (mesh_.vertices.size() == maximum_vertices)
            fail(fmt::format("there are more than {} vertices", maximum_vertices));
        mesh_.vertices.push_back(vertex);
    }

    void take_face(std::string_view rest) {
        corners_.clear();
        const std::size_t known = mesh_.vertices.size();
        for (std::string_view word = take_word(rest); !word.empty(); word = take_word(rest)) {
            const bool from_end = word.starts_with('-');
            const std::size_t number = count_in(word.substr(0, word.find('/')).substr(from_end ? 1 : 0)).value_or(0);
            if (number == 0 || number > known)
                fail(fmt::format("a face uses vertex {}, and there are {} so far", excerpt(word), known));
            corners_.push_back(static_cast<std::uint32_t>(from_end ? known - number : number - 1));
        }
        if (corners_.size() < 3 || corners_.size() > maximum_polygon_corners)
            fail(
                fmt::format("a face has {}, not 3 to {}", counted(corners_.size(), "corner"), maximum_polygon_corners));
        add_polygon(mesh_, corners_);
        if (mesh_.faces.size() > maximum_triangles)
            fail(fmt::format("there are more than {} triangles", maximum_triangles));
    }

    [[noreturn]] void fail(const std::string& cause) const {
        throw Error(at_line(file_, line_), cause, "Export the mesh again");
    }

    const std::string& file_;
    Mesh mesh_;
    std::vector<std::uint32_t> corners_;
    std::size_t line_ = 1;
    std::size_t free_form_line_ = 0;
};

}  // namespace

Mesh parse_obj(std::string bytes, const std::string& file, Findings& findings) {
    return ObjReader(file).read(decoded_text(std::move(bytes)), findings);
}

}  // namespace tapecam::input
