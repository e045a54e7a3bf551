// Stanford PLY, as text and as binary in either byte order. Elements other than vertices and faces are stepped over.
#include <fmt/core.h>

#include "base/text.hpp"
#include "import/meshes/mesh_formats.hpp"
#include "import/meshes/polygon.hpp"
#include "import/meshes/values.hpp"

namespace tapecam::input {
namespace {

struct PlyProperty {
    enum class Role { x, y, z, corners, none };
    StoredType type{};
    std::optional<StoredType> count_type{};  ///< of a list
    Role role = Role::none;
};

struct PlyElement {
    std::string_view name{};
    std::size_t count = 0;
    std::vector<PlyProperty> properties{};
};

std::optional<StoredType> ply_type(std::string_view name) {
    using enum StoredType::Kind;
    struct Spelling {
        std::string_view classic;
        std::string_view sized;
        StoredType type;
    };
    static constexpr auto spellings = std::to_array<Spelling>({{"char", "int8", {signed_whole, 1}},
                                                               {"uchar", "uint8", {unsigned_whole, 1}},
                                                               {"short", "int16", {signed_whole, 2}},
                                                               {"ushort", "uint16", {unsigned_whole, 2}},
                                                               {"int", "int32", {signed_whole, 4}},
                                                               {"uint", "uint32", {unsigned_whole, 4}},
                                                               {"float", "float32", {real, 4}},
                                                               {"double", "float64", {real, 8}}});
    for (const Spelling& spelling : spellings)
        if (name == spelling.classic || name == spelling.sized) return spelling.type;
    return std::nullopt;
}

class PlyReader {
public:
    PlyReader(std::string_view bytes, const std::string& file) : file_(file), lines_(bytes) {
        while (auto line = lines_.next()) {
            const std::string_view keyword = take_word(*line);
            if (keyword == "format") take_format(take_word(*line));
            if (keyword == "element") take_element(*line);
            if (keyword == "property") take_property(*line);
            if (keyword != "end_header") continue;
            rest_ = lines_.rest();
            header_read_ = true;
            return;
        }
        fail("the PLY header has no end");
    }

    [[nodiscard]] std::size_t count_of(std::string_view name) const {
        const auto found = std::ranges::find(elements_, name, &PlyElement::name);
        return found == elements_.end() ? 0 : found->count;
    }

    Mesh read() {
        for (const PlyElement& element : elements_) check(element);
        mesh_.vertices.reserve(count_of("vertex"));
        for (const PlyElement& element : elements_) {
            if (element.properties.empty()) continue;
            for (std::size_t item = 0; item < element.count; ++item) read_item(element);
        }
        // Faces may come before their vertices.
        std::span<const std::uint32_t> rest = corners_;
        for (const std::uint32_t corner : corners_)
            if (corner >= mesh_.vertices.size())
                throw Error({file_}, fmt::format("a face uses vertex {} of {}", corner, mesh_.vertices.size()), remedy);
        for (const std::uint32_t size : face_sizes_) {
            add_polygon(mesh_, rest.first(size));
            rest = rest.subspan(size);
        }
        return std::move(mesh_);
    }

private:
    static constexpr const char* remedy = "The file is damaged or cut short; export it again";

    void take_format(std::string_view format) {
        if (format == "binary_little_endian" || format == "binary_big_endian") {
            order_ = format == "binary_big_endian" ? std::endian::big : std::endian::little;
        } else if (format != "ascii") {
            fail(excerpt(format) + " is not a PLY format");
        }
    }

    void take_element(std::string_view rest) {
        const std::string_view name = take_word(rest);
        const std::optional<std::size_t> count = count_in(take_word(rest));
        if (!count) fail("an element has no count");
        elements_.push_back({name, *count});
    }

    void take_property(std::string_view rest) {
        if (elements_.empty()) fail("a property belongs to no element");
        const auto type_of = [&](std::string_view name) {
            if (!ply_type(name)) fail(excerpt(name) + " is not a PLY type");
            return *ply_type(name);
        };
        PlyProperty property;
        std::string_view word = take_word(rest);
        if (word == "list") {
            property.count_type = type_of(take_word(rest));
            word = take_word(rest);
        }
        property.type = type_of(word);
        const std::string name = lower_case(take_word(rest));
        const std::string_view element = elements_.back().name;
        if (element == "vertex" && !property.count_type && (name == "x" || name == "y" || name == "z"))
            property.role = PlyProperty::Role{name[0] - 'x'};
        if (element == "face" && property.count_type && name.starts_with("vertex_ind"))
            property.role = PlyProperty::Role::corners;
        elements_.back().properties.push_back(property);
    }

    void check(const PlyElement& element) const {
        std::size_t minimum_size = 0;
        for (const PlyProperty& property : element.properties)
            minimum_size += order_ ? property.count_type.value_or(property.type).size : 1;
        if (minimum_size > 0 && element.count > rest_.size() / minimum_size)
            throw Error({file_},
                        fmt::format("the PLY header counts {} of {}, more than the file can hold", element.count,
                                    excerpt(element.name)),
                        remedy);
        if (element.count > (element.name == "face" ? maximum_triangles : maximum_vertices))
            throw Error({file_},
                        fmt::format("there are more than {} vertices or {} faces", maximum_vertices, maximum_triangles),
                        "Thin the scan out");
        if (element.name != "vertex") return;
        for (const PlyProperty::Role axis : {PlyProperty::Role::x, PlyProperty::Role::y, PlyProperty::Role::z})
            if (std::ranges::count(element.properties, axis, &PlyProperty::role) != 1)
                throw Error({file_}, "the vertices do not have one each of x, y and z", "Export the file again");
    }

    void read_item(const PlyElement& element) {
        Vec3 vertex;
        for (const PlyProperty& property : element.properties) {
            if (property.count_type) {
                read_list(property);
                continue;
            }
            const double value = next_value(property.type);
            if (property.role != PlyProperty::Role::none) vertex[static_cast<std::size_t>(property.role)] = value;
        }
        if (element.name == "vertex") mesh_.vertices.push_back(vertex);
        // A value too many would shift every later vertex if it were taken as the next one's first.
        if (!order_ && !take_word(row_).empty()) fail("the line has more values than the header declares");
    }

    void read_list(const PlyProperty& property) {
        const bool is_face = property.role == PlyProperty::Role::corners;
        const double count = next_value(*property.count_type);
        if (!(count >= 0 && count <= static_cast<double>(is_face ? maximum_polygon_corners : maximum_vertices)))
            fail(fmt::format("a list has {} items", count));
        const auto size = static_cast<std::uint32_t>(count);
        for (std::uint32_t item = 0; item < size; ++item) {
            const double value = next_value(property.type);
            if (!is_face) continue;
            if (!(value >= 0 && value < static_cast<double>(maximum_vertices)))
                fail(fmt::format("a face uses vertex {}", value));
            corners_.push_back(static_cast<std::uint32_t>(value));
        }
        if (is_face) face_sizes_.push_back(size);
    }

    double next_value(const StoredType& type) {
        if (order_) {
            if (rest_.size() < type.size) fail("the file ends before the header's counts are met");
            const double value = type.read(rest_.data(), *order_);
            rest_.remove_prefix(type.size);
            return value;
        }
        std::string_view word = take_word(row_);
        while (word.empty()) {
            const std::optional<std::string_view> line = lines_.next();
            if (!line) fail("the file ends before the header's counts are met");
            row_ = *line;
            word = take_word(row_);
        }
        const std::optional<double> value = parse_number_or_nan(word);
        if (!value) fail(excerpt(word) + " is not a number");
        return *value;
    }

    [[noreturn]] void fail(const std::string& cause) const {
        throw Error(order_ && header_read_ ? Where{file_} : at_line(file_, lines_.number()), cause, remedy);
    }

    const std::string& file_;
    Lines lines_;
    std::string_view rest_;             ///< of a binary body
    std::string_view row_;              ///< the rest of a text body's line
    std::optional<std::endian> order_;  ///< none for text
    bool header_read_ = false;
    std::vector<PlyElement> elements_;
    std::vector<std::uint32_t> corners_;
    std::vector<std::uint32_t> face_sizes_;
    Mesh mesh_;
};

}  // namespace

Mesh parse_ply(std::string_view bytes, const std::string& file) { return PlyReader(bytes, file).read(); }

bool ply_is_closed_mesh(std::string_view head, const std::string& file) {
    // By Euler's formula a closed body has at least 2 V - 4 triangles, or V - 2 quadrilaterals.
    const PlyReader reader(head, file);
    const std::size_t vertices = reader.count_of("vertex");
    const std::size_t faces = reader.count_of("face");
    return faces > 0 && (faces + 4 >= 2 * vertices || faces + 2 == vertices || 3 * faces == vertices);
}

}  // namespace tapecam::input
