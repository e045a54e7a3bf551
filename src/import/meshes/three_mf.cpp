// 3MF, after the 3MF Core Specification and its Production Extension: a ZIP archive whose relationships name a model
// part. That part's build lists items, and each item places an object: a mesh, or other objects, perhaps of other
// parts.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <pugixml.hpp>

#include "base/text.hpp"
#include "base/units.hpp"
#include "import/meshes/archive.hpp"
#include "import/meshes/mesh_formats.hpp"

namespace tapecam::input {
namespace {

constexpr std::size_t deepest_components = 64;
constexpr std::size_t maximum_model_parts = 1000;

/// The images of the three axes, and then the shift: the order in which the format lists them.
struct Transform3mf {
    std::array<Vec3, 4> rows{Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}, Vec3{}};

    [[nodiscard]] Vec3 direction(Vec3 way) const { return rows[0] * way.x + rows[1] * way.y + rows[2] * way.z; }
    [[nodiscard]] Vec3 point(Vec3 at) const { return direction(at) + rows[3]; }
    [[nodiscard]] Transform3mf after(const Transform3mf& inner) const {
        return {{direction(inner.rows[0]), direction(inner.rows[1]), direction(inner.rows[2]), point(inner.rows[3])}};
    }
    [[nodiscard]] bool mirrors() const { return dot(cross(rows[0], rows[1]), rows[2]) < 0; }
};

std::string_view without_prefix(std::string_view name) { return name.substr(name.find(':') + 1); }

std::vector<pugi::xml_node> children_named(pugi::xml_node parent, std::string_view name) {
    std::vector<pugi::xml_node> found;
    for (const pugi::xml_node child : parent.children())
        if (without_prefix(child.name()) == name) found.push_back(child);
    return found;
}

pugi::xml_node child_named(pugi::xml_node parent, std::string_view name) {
    return parent.find_child([&](pugi::xml_node child) { return without_prefix(child.name()) == name; });
}

class Reader3mf {
public:
    Reader3mf(std::string_view bytes, const std::string& file, Findings& findings)
        : archive_(bytes, file), file_(file), findings_(findings) {}

    Mesh read() {
        ModelPart& root = part_named(root_name());
        Object build;
        for (const pugi::xml_node item : children_named(child_named(root.document.document_element(), "build"), "item"))
            add_use(build, item, root, 0);
        Mesh mesh{.units = std::string(root.unit.name)};
        place(build, {}, mesh);
        for (Vec3& vertex : mesh.vertices) vertex = vertex * root.unit.millimetres;
        warn_of_slicer_volumes();
        return mesh;
    }

private:
    struct Object {
        Mesh mesh{};
        std::vector<std::pair<const Object*, Transform3mf>> uses{};
        /// With all that it uses. Doubles, because a few nested objects overflow any integer.
        double triangles = 0;
        double vertices = 0;
        double placements = 1;
        std::size_t depth = 0;
    };

    struct ModelPart {
        std::string name{};
        std::string text{};
        pugi::xml_document document{};
        LengthUnit unit{};
        std::map<std::string, pugi::xml_node, std::less<>> nodes{};
        std::map<std::string, Object, std::less<>> objects{};
    };

    [[noreturn]] void reject(const std::string& place, const std::string& cause) const {
        throw Error({file_, place}, cause, "Export it again, or as STL");
    }

    std::string root_name() {
        pugi::xml_document relationships;
        const std::string text = archive_.read("_rels/.rels").value_or("");
        relationships.load_buffer(text.data(), text.size());
        for (const pugi::xml_node link : children_named(relationships.document_element(), "Relationship"))
            if (std::string_view(link.attribute("Type").value()).ends_with("/3dmodel"))
                return link.attribute("Target").value();
        return "/3D/3dmodel.model";
    }

    ModelPart& part_named(const std::string& name) {
        const auto [entry, is_new] = parts_.try_emplace(lower_case(name.substr(name.starts_with('/') ? 1 : 0)));
        ModelPart& part = entry->second;
        if (!is_new) return part;
        part.name = excerpt(name);
        if (parts_.size() > maximum_model_parts)
            reject("", fmt::format("it has more than {} model parts", maximum_model_parts));
        std::optional<std::string> text = archive_.read(name);
        if (!text) reject("", "the archive has no model part " + part.name);
        part.text = std::move(*text);
        const pugi::xml_parse_result parsed = part.document.load_buffer_inplace(part.text.data(), part.text.size());
        if (!parsed)
            reject(fmt::format("{}, byte {}", part.name, parsed.offset),
                   "not valid XML: " + lower_case(parsed.description()));
        const pugi::xml_node model = part.document.document_element();
        const std::string_view unit = model.attribute("unit").as_string("millimeter");
        if (!find_unit(unit)) reject(part.name, excerpt(unit) + " is not a unit");
        part.unit = *find_unit(unit);
        require_known_extensions(model, part);
        for (const pugi::xml_node object : children_named(child_named(model, "resources"), "object"))
            part.nodes.emplace(object.attribute("id").value(), object);
        return part;
    }

    /// Lattices, slices, booleans and displacements change the shape. Materials and the division into parts do not.
    void require_known_extensions(pugi::xml_node model, const ModelPart& part) const {
        for (const std::string_view prefix : split(model.attribute("requiredextensions").value(), ' ')) {
            const std::string_view name = model.attribute(fmt::format("xmlns:{}", prefix).c_str()).value();
            const auto is = [&](std::string_view kind) { return name.find(kind) != std::string_view::npos; };
            if (!prefix.empty() && !is("/production/") && !is("/material/") && !is("/trianglesets/"))
                reject(part.name, "the model needs the extension " +
                                      printable(name.empty() ? prefix : name.substr(0, 100)) + ", which is not read");
        }
    }

    /// `use` is a build's item or an object's component.
    void add_use(Object& user, pugi::xml_node use, ModelPart& home, std::size_t depth) {
        const pugi::xml_attribute path =
            use.find_attribute([](pugi::xml_attribute each) { return without_prefix(each.name()) == "path"; });
        ModelPart& part = path ? part_named(path.value()) : home;
        const Object& used = object_of(part, use.attribute("objectid").value(), depth);
        Transform3mf transform = transform_of(use, home);
        for (std::size_t axis = 0; axis < 3; ++axis)
            transform.rows[axis] = transform.rows[axis] * (part.unit.millimetres / home.unit.millimetres);
        user.uses.emplace_back(&used, transform);
        user.triangles += used.triangles;
        user.vertices += used.vertices;
        user.placements += used.placements;
        user.depth = std::max(user.depth, used.depth + 1);
        if (user.depth > deepest_components) reject_nesting(home);
        if (std::max(user.triangles, user.placements) > maximum_triangles || user.vertices > maximum_vertices)
            throw Error(
                {file_},
                fmt::format("the mesh has more than {} triangles or {} vertices", maximum_triangles, maximum_vertices),
                "Export it more coarsely");
    }

    [[noreturn]] void reject_nesting(const ModelPart& part) const {
        reject(part.name, fmt::format("objects hold themselves, or are nested more than {} deep", deepest_components));
    }

    const Object& object_of(ModelPart& part, const std::string& id, std::size_t depth) {
        if (const auto known = part.objects.find(id); known != part.objects.end()) return known->second;
        if (depth > deepest_components) reject_nesting(part);
        const std::string place = fmt::format("{}, object {}", part.name, excerpt(id));
        const auto node = part.nodes.find(id);
        if (node == part.nodes.end()) reject(place, "the object is used, but not defined");
        Object object;
        const std::string_view type = node->second.attribute("type").as_string("model");
        if (type == "model" || type == "surface") {
            object.mesh = mesh_in(child_named(node->second, "mesh"), place);
            object.triangles = static_cast<double>(object.mesh.faces.size());
            object.vertices = static_cast<double>(object.mesh.vertices.size());
            for (const pugi::xml_node use : children_named(child_named(node->second, "components"), "component"))
                add_use(object, use, part, depth + 1);
        } else {
            const auto say = type.ends_with("support") ? note : caution;
            findings_.push_back(
                say(Code::left_out, file_, fmt::format("{} is of the type {}, and is left out", place, excerpt(type))));
        }
        return part.objects.emplace(id, std::move(object)).first->second;
    }

    [[nodiscard]] Mesh mesh_in(pugi::xml_node node, const std::string& place) const {
        if (child_named(node, "beamlattice")) reject(place, "a beam lattice is not read");
        Mesh mesh;
        for (const pugi::xml_node vertex : children_named(child_named(node, "vertices"), "vertex")) {
            const auto coordinate = [&](const char* name) {
                const std::optional<double> number = parse_number(vertex.attribute(name).value());
                if (!number)
                    reject(fmt::format("{}, vertex {}", place, mesh.vertices.size()),
                           fmt::format("{} is not a number", name));
                return *number;
            };
            mesh.vertices.push_back({coordinate("x"), coordinate("y"), coordinate("z")});
        }
        for (const pugi::xml_node triangle : children_named(child_named(node, "triangles"), "triangle")) {
            const auto corner = [&](const char* name) {
                const double number = parse_number(triangle.attribute(name).value()).value_or(-1);
                if (number < 0 || number >= static_cast<double>(mesh.vertices.size()) || number != std::floor(number))
                    reject(fmt::format("{}, triangle {}", place, mesh.faces.size()),
                           fmt::format("{} is not the number of a vertex", name));
                return static_cast<std::uint32_t>(number);
            };
            mesh.faces.push_back({corner("v1"), corner("v2"), corner("v3")});
        }
        return mesh;
    }

    [[nodiscard]] Transform3mf transform_of(pugi::xml_node use, const ModelPart& home) const {
        const std::string_view text = use.attribute("transform").value();
        Transform3mf transform;
        if (trimmed(text).empty()) return transform;
        std::vector<std::string_view> words = split(text, ' ');
        std::erase(words, "");
        for (std::size_t i = 0; i < 3 * transform.rows.size(); ++i) {
            const std::optional<double> number =
                words.size() == 3 * transform.rows.size() ? parse_number(words[i]) : std::nullopt;
            if (!number) reject(home.name, "the transform " + excerpt(text) + " is not twelve numbers");
            transform.rows[i / 3][i % 3] = *number;
        }
        return transform;
    }

    static void place(const Object& object, const Transform3mf& transform, Mesh& whole) {
        const auto first = static_cast<std::uint32_t>(whole.vertices.size());
        const bool mirrors = transform.mirrors();
        for (const Vec3 vertex : object.mesh.vertices) whole.vertices.push_back(transform.point(vertex));
        for (const auto& [a, b, c] : object.mesh.faces)
            whole.faces.push_back({first + a, first + (mirrors ? c : b), first + (mirrors ? b : c)});
        for (const auto& [used, inner] : object.uses) place(*used, transform.after(inner), whole);
    }

    /// Slicers for 3D printers keep volumes that are no material among the meshes, and say so only in their own files.
    void warn_of_slicer_volumes() {
        const std::string settings = archive_.read("Metadata/Slic3r_PE_model.config").value_or("") +
                                     archive_.read("Metadata/model_settings.config").value_or("");
        for (const std::string_view kind : {"NegativeVolume", "ParameterModifier", "SupportEnforcer", "SupportBlocker",
                                            "negative_part", "modifier_part", "support_enforcer", "support_blocker"})
            if (settings.find(fmt::format("\"{}\"", kind)) != std::string::npos)
                findings_.push_back(
                    caution(Code::left_out, file_,
                            fmt::format("a slicer has marked a volume as {}. The mark is not read, so the shape may "
                                        "not be the one that it shows; export the part from the slicer as STL",
                                        kind)));
    }

    Archive archive_;
    const std::string& file_;
    Findings& findings_;
    std::map<std::string, ModelPart> parts_;
};

}  // namespace

Mesh parse_3mf(std::string_view bytes, const std::string& file, Findings& findings) {
    return Reader3mf(bytes, file, findings).read();
}

}  // namespace tapecam::input
