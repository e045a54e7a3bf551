// 3MF files, packed here as ZIP archives with no compression.
#include <fmt/core.h>
#include <gtest/gtest.h>
#include <zlib.h>

#include "import/model_file.hpp"
#include "support/scratch.hpp"

namespace tapecam::input {
namespace {

using ZipEntries = std::vector<std::pair<std::string, std::string>>;

std::string little_endian(std::size_t value, int bytes) {
    std::string text;
    for (int i = 0; i < bytes; ++i) text += static_cast<char>(value >> (8 * i));
    return text;
}

/// `claimed` is the unpacked size that the headers give, if it is not the true one.
std::string zip_of(const ZipEntries& entries, std::size_t claimed = 0) {
    std::string files;
    std::string directory;
    for (const auto& [name, text] : entries) {
        const uLong sum = crc32(0, reinterpret_cast<const Bytef*>(text.data()), static_cast<uInt>(text.size()));
        std::string header =
            little_endian(20, 2) + std::string(8, '\0') + little_endian(sum, 4) + little_endian(text.size(), 4);
        header += little_endian(claimed > 0 ? claimed : text.size(), 4) + little_endian(name.size(), 4);
        directory.append("PK\1\2")
            .append(little_endian(20, 2))
            .append(header)
            .append(10, '\0')
            .append(little_endian(files.size(), 4))
            .append(name);
        files.append("PK\3\4").append(header).append(name).append(text);
    }
    const std::string count = little_endian(entries.size(), 2);
    return files + directory + "PK\5\6" + std::string(4, '\0') + count + count + little_endian(directory.size(), 4) +
           little_endian(files.size(), 6);
}

/// Object 1: a tetrahedron with edges of 1, 2 and 3 along the axes.
const std::string tetrahedron_object =
    "<object id='1'><mesh><vertices><vertex x='0' y='0' z='0'/><vertex x='1' y='0' z='0'/><vertex x='0' y='2' z='0'/>"
    "<vertex x='0' y='0' z='3'/></vertices><triangles><triangle v1='0' v2='2' v3='1'/><triangle v1='0' v2='1' v3='3'/>"
    "<triangle v1='0' v2='3' v3='2'/><triangle v1='1' v2='2' v3='3'/></triangles></mesh></object>";

std::string model_part(const std::string& objects, const std::string& items, const std::string& attributes = "") {
    return fmt::format("<model {}><resources>{}</resources><build>{}</build></model>", attributes, objects, items);
}

class ThreeMf : public testing::Test {
protected:
    Mesh read(const ZipEntries& entries, const ModelOptions& options = {}) {
        return read_mesh(scratch.write("part", zip_of(entries)), options, findings);
    }
    std::string refusal(const std::string& model) {
        return test::error_of([&] { read({{"3D/3dmodel.model", model}}); });
    }

    test::Scratch scratch;
    Findings findings;
    const std::string one_item = "<item objectid='1'/>";
};

TEST_F(ThreeMf, EachUnitScalesThePartAndItsPlace) {
    for (const auto& [unit, size] : {std::pair{"micron", 0.001},
                                     {"millimeter", 1.0},
                                     {"centimeter", 10.0},
                                     {"inch", 25.4},
                                     {"foot", 304.8},
                                     {"meter", 1000.0}}) {
        const ZipEntries file{
            {"3D/3dmodel.model",
             model_part(tetrahedron_object, "<item objectid='1' transform='1 0 0 0 1 0 0 0 1 5 0 0'/>",
                        fmt::format("unit='{}'", unit))}};
        EXPECT_LT(distance(read(file).bounds().high, Vec3{6, 2, 3} * size), 1e-9) << unit;
        EXPECT_LT(distance(read(file, {.units = find_unit("cm")}).bounds().high, {60, 20, 30}), 1e-9) << unit;
    }
    EXPECT_EQ(findings, Findings{});
}

TEST_F(ThreeMf, AComponentIsPlacedFirstAndItsItemAfter) {
    // A quarter turn about Z and 10 along X, then a mirror in Y and 100 up.
    const std::string group =
        "<object id='2'><components><component p:path='/3D/Objects/a.model' objectid='1' transform='0 1 0 -1 0 0 0 0 1 "
        "10 0 0'/></components></object>";
    const Mesh mesh = read(
        {{"_rels/.rels", "<Relationships><Relationship Target='/3D/Main.model' Type='x/3dmodel'/></Relationships>"},
         {"3d/main.model", model_part(group, "<item objectid='2' transform='1 0 0 0 -1 0 0 0 1 0 0 100'/>")},
         {"3D/Objects/a.model", model_part(tetrahedron_object, "")}});
    EXPECT_EQ(mesh.bounds().low, (Vec3{8, -1, 100}));
    EXPECT_EQ(mesh.bounds().high, (Vec3{10, 0, 103}));
    EXPECT_EQ(findings, Findings{}) << "a mirrored object is still wound outwards";
}

TEST_F(ThreeMf, WhatIsNotThePartIsNamed) {
    const std::string model =
        model_part(tetrahedron_object + "<object id='2' type='support'/>", one_item + "<item objectid='2'/>");
    read({{"3D/3dmodel.model", model}, {"Metadata/Slic3r_PE_model.config", R"(<metadata value="NegativeVolume"/>)"}});
    EXPECT_CONTAINS(findings.at(0), "of the type 'support', and is left out");
    EXPECT_EQ(findings.at(1).severity, Severity::caution);
    EXPECT_CONTAINS(
        refusal(model_part(tetrahedron_object, one_item, "xmlns:b='x/beamlattice/1' requiredextensions='b'")),
        "needs the extension x/beamlattice/1");
}

TEST_F(ThreeMf, DamageIsRefusedWithItsPlace) {
    std::string object = tetrahedron_object;
    EXPECT_CONTAINS(refusal(model_part(object.replace(object.find("v3='1'"), 6, "v3='4'"), one_item)),
                    "object '1', triangle 0: v3 is not the number of a vertex");
    EXPECT_CONTAINS(refusal(model_part("", one_item)), "used, but not defined");
    EXPECT_CONTAINS(refusal(model_part(tetrahedron_object, "<item objectid='1' transform='1 0 0'/>")),
                    "is not twelve numbers");
    EXPECT_CONTAINS(refusal("<model><resources>"), "not valid XML");
    const std::string whole = zip_of({{"3D/3dmodel.model", model_part(tetrahedron_object, one_item)}});
    std::string changed = whole;
    changed[changed.find("z='3'") + 3] = '9';
    for (const std::string& bytes : {changed, whole.substr(0, whole.size() / 2)})
        EXPECT_CONTAINS(test::error_of([&] { read_mesh(scratch.write("a.3mf", bytes), {}, findings); }),
                        "archive is damaged");
}

TEST_F(ThreeMf, WhatWouldUnpackOrExpandPastTheLimitsIsRefused) {
    const std::string bomb = zip_of({{"3D/3dmodel.model", "<model/>"}}, std::size_t{1} << 30);
    EXPECT_CONTAINS(test::error_of([&] { read_mesh(scratch.write("a.3mf", bomb), {}, findings); }), "limit of 512 MiB");
    std::string doubling = tetrahedron_object;
    for (int id = 2; id <= 40; ++id)
        doubling += fmt::format(
            "<object id='{0}'><components><component objectid='{1}'/><component objectid='{1}'/></components></object>",
            id, id - 1);
    EXPECT_CONTAINS(refusal(model_part(doubling, "<item objectid='40'/>")), "more than 20000000 triangles");
    EXPECT_CONTAINS(
        refusal(model_part("<object id='1'><components><component objectid='1'/></components></object>", one_item)),
        "hold themselves");
}

}  // namespace
}  // namespace tapecam::input
