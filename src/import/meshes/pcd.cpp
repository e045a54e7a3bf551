// The Point Cloud Library's PCD: text, binary point by point, or binary field by field and packed with LZF.
#include <fmt/core.h>

#include <utility>

#include "base/files.hpp"
#include "base/text.hpp"
#include "import/meshes/mesh_formats.hpp"
#include "import/meshes/values.hpp"

namespace tapecam::input {
namespace {

/// A control byte below 32 is followed by that many literal bytes and one more. Any other holds a length in its top
/// three bits and the high bits of a distance back into the output. Gives nothing for a damaged stream.
std::optional<std::string> lzf_unpacked(std::string_view packed, std::size_t size) {
    constexpr std::size_t literal_limit = 32;
    constexpr std::size_t long_match = 7;
    std::string out;
    std::size_t at = 0;
    const auto next_byte = [&]() -> std::size_t {
        return at++ < packed.size() ? static_cast<unsigned char>(packed[at - 1]) : 0;
    };
    while (at < packed.size() && out.size() <= size) {
        const std::size_t control = next_byte();
        if (control < literal_limit) {
            out += packed.substr(at, control + 1);
            at += control + 1;
            continue;
        }
        std::size_t length = control / literal_limit;
        if (length == long_match) length += next_byte();
        const std::size_t back = (control % literal_limit << 8) + next_byte() + 1;
        if (back > out.size()) return std::nullopt;
        for (length += 2; length > 0; --length) out.push_back(out[out.size() - back]);
    }
    return at == packed.size() && out.size() == size ? std::optional(std::move(out)) : std::nullopt;
}

class PcdReader {
public:
    PcdReader(std::string_view bytes, const std::string& file) : file_(file), lines_(bytes) {}

    Mesh read() {
        const std::string storage = read_header();
        locate_axes();
        if (storage == "ascii") return text_points();
        if (storage == "binary") return binary_points(lines_.rest(), false);
        if (storage != "binary_compressed") fail(excerpt(storage) + " is not a kind of PCD data");
        return binary_points(unpacked(lines_.rest()), true);
    }

private:
    struct Field {
        std::string name{};
        StoredType type{StoredType::Kind::real, 4};
        std::size_t count = 1;
        std::size_t offset = 0;  ///< bytes before it in a point
        std::size_t column = 0;  ///< values before it in a point
    };

    std::string read_header() {
        std::size_t width = 0;
        std::size_t height = 1;
        while (auto line = lines_.next()) {
            const std::string keyword = upper_case(take_word(*line));
            if (keyword == "DATA") {
                if (points_ == 0) points_ = width * height;
                if (points_ > maximum_vertices) fail(fmt::format("there are more than {} points", maximum_vertices));
                return lower_case(take_word(*line));
            }
            if (keyword == "WIDTH") width = header_count(take_word(*line), maximum_vertices);
            if (keyword == "HEIGHT") height = header_count(take_word(*line), maximum_vertices);
            if (keyword == "POINTS") points_ = header_count(take_word(*line), maximum_vertices);
            if (keyword == "FIELDS" || keyword == "COLUMNS")
                for (auto name = take_word(*line); !name.empty(); name = take_word(*line))
                    fields_.push_back({lower_case(name)});
            if (keyword == "SIZE" || keyword == "TYPE" || keyword == "COUNT") describe_fields(keyword, *line);
        }
        fail("the PCD header has no DATA line");
    }

    [[nodiscard]] std::size_t header_count(std::string_view word, std::size_t maximum) const {
        const std::optional<std::size_t> count = count_in(word);
        if (!count || *count > maximum) fail(fmt::format("{} is not a count of at most {}", excerpt(word), maximum));
        return *count;
    }

    void describe_fields(const std::string& keyword, std::string_view rest) {
        constexpr std::size_t maximum_values = 100'000;
        using enum StoredType::Kind;
        for (Field& field : fields_) {
            const std::string_view word = take_word(rest);
            if (keyword == "SIZE") field.type.size = header_count(word, sizeof(double));
            if (keyword == "COUNT") field.count = header_count(word, maximum_values);
            if (keyword != "TYPE") continue;
            if (word != "F" && word != "I" && word != "U") fail(excerpt(word) + " is not a PCD type");
            field.type.kind = word == "F" ? real : word == "I" ? signed_whole : unsigned_whole;
        }
    }

    void locate_axes() {
        for (Field& field : fields_) {
            field.offset = std::exchange(point_size_, point_size_ + field.type.size * field.count);
            field.column = std::exchange(columns_, columns_ + field.count);
        }
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const auto found = std::ranges::find(fields_, std::string(1, "xyz"[axis]), &Field::name);
            if (found == fields_.end() || found->count != 1 || !found->type.exists())
                fail("the points do not have one each of x, y and z");
            axes_.at(axis) = *found;
        }
    }

    Mesh text_points() {
        Mesh mesh;
        while (auto line = lines_.next()) {
            if (trimmed(*line).empty()) continue;
            Vec3& point = mesh.vertices.emplace_back();
            std::size_t column = 0;
            for (auto word = take_word(*line); !word.empty(); word = take_word(*line), ++column) {
                const auto* const field = std::ranges::find(axes_, column, &Field::column);
                if (field == axes_.end()) continue;
                const std::optional<double> value = parse_number_or_nan(word);
                if (!value) fail(excerpt(word) + " is not a coordinate");
                point[static_cast<std::size_t>(field - axes_.begin())] = *value;
            }
            if (column != columns_) fail(fmt::format("the line has {}, not {}", counted(column, "value"), columns_));
        }
        if (mesh.vertices.size() != points_) fail_on_count(mesh.vertices.size());
        return mesh;
    }

    [[nodiscard]] std::string unpacked(std::string_view body) const {
        constexpr std::size_t sizes = 2 * sizeof(std::uint32_t);
        if (body.size() < sizes || stored_number<std::uint32_t>(body.data()) > body.size() - sizes)
            fail("the packed data is cut short");
        const std::size_t size = stored_number<std::uint32_t>(body.data() + sizeof(std::uint32_t));
        if (size > largest_file) fail("the data unpacks to more than 1 GiB");
        std::optional<std::string> bytes =
            lzf_unpacked(body.substr(sizes, stored_number<std::uint32_t>(body.data())), size);
        if (!bytes) fail("the packed data cannot be unpacked");
        return std::move(*bytes);
    }

    [[nodiscard]] Mesh binary_points(std::string_view body, bool field_by_field) const {
        if (body.size() / point_size_ < points_) fail_on_count(body.size() / point_size_);
        Mesh mesh;
        mesh.vertices.resize(points_);
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const Field& field = axes_.at(axis);
            const char* const first = body.data() + field.offset * (field_by_field ? points_ : 1);
            const std::size_t stride = field_by_field ? field.type.size : point_size_;
            for (std::size_t i = 0; i < points_; ++i)
                mesh.vertices[i][axis] = field.type.read(first + i * stride, std::endian::little);
        }
        return mesh;
    }

    [[noreturn]] void fail_on_count(std::size_t held) const {
        fail(fmt::format("the PCD header counts {} points, and the file holds {}", points_, held));
    }

    [[noreturn]] void fail(const std::string& cause) const {
        throw Error(at_line(file_, lines_.number()), cause, "Export the points again");
    }

    const std::string& file_;
    Lines lines_;
    std::vector<Field> fields_;
    std::array<Field, 3> axes_;
    std::size_t points_ = 0;
    std::size_t point_size_ = 0;
    std::size_t columns_ = 0;
};

}  // namespace

Mesh parse_pcd(std::string_view bytes, const std::string& file) { return PcdReader(bytes, file).read(); }

}  // namespace tapecam::input
