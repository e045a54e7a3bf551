// STL, text and binary. Many binary files start with "solid" too, so the length and the bytes decide.
#include <fmt/core.h>

#include "base/encoding.hpp"
#include "base/text.hpp"
#include "import/meshes/mesh_formats.hpp"
#include "import/meshes/values.hpp"

namespace tapecam::input {
namespace {

constexpr std::size_t stl_header_size = 84;
constexpr std::size_t stl_facet_size = 50;

void close_stl_facet(Mesh& mesh) {
    const auto end = static_cast<std::uint32_t>(mesh.vertices.size());
    mesh.faces.push_back({end - 3, end - 2, end - 1});
}

std::size_t announced_facets(std::string_view bytes) {
    return stored_number<std::uint32_t>(bytes.data() + stl_header_size - sizeof(std::uint32_t));
}

bool is_text_stl(std::string_view bytes) {
    if (has_binary_stl_size(bytes, bytes.size())) return false;
    constexpr std::size_t head_size = 1024;
    std::string head = lower_case(bytes.substr(0, head_size));
    std::erase(head, '\0');  // of UTF-16
    return head.find("vertex") != std::string::npos || head.find("endsolid") != std::string::npos ||
           bytes.substr(0, head_size).find('\0') == std::string_view::npos;
}

Mesh binary_stl(std::string_view bytes, const std::string& file, Findings& findings) {
    if (bytes.size() < stl_header_size) throw Error({file}, "the STL file ends inside its header", "Export it again");
    const std::size_t held = (bytes.size() - stl_header_size) / stl_facet_size;
    std::size_t count = announced_facets(bytes);
    // A program that streams its facets may never go back to write their count.
    if (count == 0 && (bytes.size() - stl_header_size) % stl_facet_size == 0) count = held;
    if (count > held)
        throw Error({file}, fmt::format("the STL header counts {} facets, and the file holds {}", count, held),
                    "It is cut short or not an STL file; export it again");
    if (count > maximum_triangles)
        throw Error({file}, fmt::format("the mesh has more than {} triangles", maximum_triangles),
                    "Export it more coarsely");
    if (count < held)
        findings.push_back(caution(
            Code::damaged_file, file,
            fmt::format("the STL header counts {} facets; the bytes for {} more are left out", count, held - count)));
    Mesh mesh;
    mesh.vertices.reserve(3 * count);
    mesh.faces.reserve(count);
    for (std::size_t facet = 0; facet < count; ++facet) {
        const char* const record = bytes.data() + stl_header_size + facet * stl_facet_size;
        const auto number = [&](std::size_t place) { return stored_number<float>(record + place * sizeof(float)); };
        for (const std::size_t first : {3, 6, 9})
            mesh.vertices.push_back({number(first), number(first + 1), number(first + 2)});
        close_stl_facet(mesh);
    }
    return mesh;
}

/// Reads word by word, since writers break their lines anywhere.
class TextStlReader {
public:
    explicit TextStlReader(const std::string& file) : file_(file) {}

    Mesh read(std::string_view text) {
        Lines lines(text);
        while (auto line = lines.next()) {
            line_ = lines.number();
            for (std::string_view word = take_word(*line); !word.empty(); word = take_word(*line)) take(word, *line);
        }
        if (corners_ != 0 || awaited_ != 0 || !ended_) fail("the STL file ends without 'endsolid'");
        return std::move(mesh_);
    }

private:
    static bool is(std::string_view word, std::string_view keyword) {
        return std::ranges::equal(word, keyword, [](char a, char b) { return (a | ' ') == b; });
    }

    void take(std::string_view word, std::string_view& rest) {
        if (awaited_ > 0) {
            take_coordinate(word);
        } else if (is(word, "vertex")) {
            mesh_.vertices.emplace_back();
            awaited_ = 3;
            ++corners_;
            ended_ = false;
        } else if (is(word, "endloop") || (is(word, "endfacet") && corners_ != 0)) {
            if (corners_ != 3) fail(fmt::format("a facet has {} vertices, not 3", corners_));
            close_stl_facet(mesh_);
            corners_ = 0;
        } else if (is(word, "solid") || is(word, "endsolid") || is(word, "end")) {
            ended_ = !is(word, "solid");
            // The solid's name may hold any word.
            if (rest.find("endloop") == std::string_view::npos) rest = {};
        }
    }

    void take_coordinate(std::string_view word) {
        std::optional<double> number = parse_number(word);
        if (!number) {
            // Some programs write their locale's decimal comma.
            std::string pointed(word);
            std::ranges::replace(pointed, ',', '.');
            number = parse_number(pointed);
        }
        if (!number) fail(excerpt(word) + " is not a coordinate");
        mesh_.vertices.back()[3 - awaited_--] = *number;
    }

    [[noreturn]] void fail(const std::string& cause) const {
        throw Error(at_line(file_, line_), cause, "The file is damaged or cut short; export it again");
    }

    const std::string& file_;
    Mesh mesh_;
    std::size_t line_ = 1;
    std::size_t corners_ = 0;
    std::size_t awaited_ = 0;  ///< coordinates that the last vertex still lacks
    bool ended_ = false;
};

}  // namespace

bool has_binary_stl_size(std::string_view head, std::size_t size) {
    return head.size() >= stl_header_size && size == stl_header_size + stl_facet_size * announced_facets(head);
}

Mesh parse_stl(std::string bytes, const std::string& file, Findings& findings) {
    if (is_text_stl(bytes)) return TextStlReader(file).read(decoded_text(std::move(bytes)));
    return binary_stl(bytes, file, findings);
}

}  // namespace tapecam::input
