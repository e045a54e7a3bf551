// Meshes and scans in each of their encodings, and telling one kind of file from another.
#include "import/model_file.hpp"

#include <gtest/gtest.h>

#include <bit>

#include "geometry/contour.hpp"
#include "import/meshes/polygon.hpp"
#include "support/dice.hpp"
#include "support/scratch.hpp"

namespace tapecam::input {
namespace {

template <class Number>
std::string stored(std::initializer_list<Number> numbers, bool big_endian = false) {
    std::string bytes;
    for (const Number number : numbers) {
        auto own = std::bit_cast<std::array<char, sizeof(Number)>>(number);
        if (big_endian) std::ranges::reverse(own);
        bytes.append(own.begin(), own.end());
    }
    return bytes;
}

double covered_area(const Mesh& mesh) {
    double area = 0;
    for (std::size_t face = 0; face < mesh.faces.size(); ++face) {
        const auto [a, b, c] = mesh.triangle(face);
        area += length(cross(b - a, c - a)) / 2;
    }
    return area;
}

class ModelFile : public testing::Test {
protected:
    Mesh mesh(const std::string& name, const std::string& bytes, const ModelOptions& options = {}) {
        return read_mesh(scratch.write(name, bytes), options, findings);
    }
    std::vector<Vec3> points(const std::string& name, const std::string& bytes) {
        return read_points(scratch.write(name, bytes), {}, findings).points;
    }
    std::string error(const std::string& name, const std::string& bytes) {
        return test::error_of([&] {
            if (name.ends_with(".stl")) {
                mesh(name, bytes);
            } else {
                points(name, bytes);
            }
        });
    }

    test::Scratch scratch;
    Findings findings;
    const Triangle corners{Vec3{0, 0, 1}, Vec3{4, 0, 2}, Vec3{0, 3, -0.5}};
    const std::vector<Vec3> corner_list{corners.begin(), corners.end()};
    const std::string facet = stored<float>({0, 0, 0, 0, 0, 1, 4, 0, 2, 0, 3, -0.5}) + "  ";
    const std::string text_facet =
        "facet normal nan nan nan\nouter loop\nvertex 0 0 1\nvertex 4 0 2.0e+000\n"
        "vertex 0 3 -0.5\nendloop\nendfacet\n";
    const std::string xyz_properties = "property float x\nproperty float y\nproperty float z\n";
    const std::string pcd_head =
        "# .PCD v0.7\nFIELDS i x y z\nSIZE 1 4 4 4\nTYPE U F F F\nCOUNT 1 1 1 1\nWIDTH 2\nPOINTS 2\n";
};

TEST_F(ModelFile, BinaryStlMayStartWithSolid) {
    const std::string header = std::string("solid vertex facet").append(62, ' ');
    EXPECT_EQ(mesh("a.stl", header + stored<std::uint32_t>({1}) + facet).triangle(0), corners);
    EXPECT_EQ(mesh("a.stl", std::string(84, '\0') + facet).triangle(0), corners);
}

TEST_F(ModelFile, TextStlMayHoldSeveralSolids) {
    const std::string solid = "solid vertex\n" + text_facet + "endsolid vertex\n";
    const Mesh read = mesh("a.STL", solid + solid);
    ASSERT_EQ(read.faces.size(), 2U);
    EXPECT_EQ(read.triangle(1), corners);
}

TEST_F(ModelFile, UnitsScaleAndUpTurnsWithoutMirroring) {
    const Mesh read = mesh("a.stl", "solid\n" + text_facet + "endsolid", {.units = find_unit("cm"), .up = Up::y});
    EXPECT_EQ(read.triangle(0)[2], (Vec3{0, 5, 30}));
    const std::vector<std::pair<Up, Vec3>> axes{{Up::z, {0, 0, 1}}, {Up::minus_z, {0, 0, -1}},
                                                {Up::y, {0, 1, 0}}, {Up::minus_y, {0, -1, 0}},
                                                {Up::x, {1, 0, 0}}, {Up::minus_x, {-1, 0, 0}}};
    for (const auto& [up, axis] : axes) {
        EXPECT_EQ(turned_up(axis, up), (Vec3{0, 0, 1}));
        EXPECT_EQ(cross(turned_up({1, 0, 0}, up), turned_up({0, 1, 0}, up)), turned_up({0, 0, 1}, up));
    }
}

TEST_F(ModelFile, ObjPolygonsMayBeConcaveContinuedAndCountedFromTheEnd) {
    const Mesh read = mesh("u.obj",
                           "v 99 99 99\nv 0 0 0\nv 3 0 0\nv 3 0 3\nv 2 0 3\nv 2 0 1\nv 1 0 1\nv 1 0 3\nv 0 0 3\n"
                           "f 2/1/1 3//2 4 5 \\\r\n -4 -3 -2 -1 # a U\n");
    EXPECT_EQ(read.faces.size(), 6U);
    EXPECT_DOUBLE_EQ(covered_area(read), 7);
    EXPECT_EQ(read.bounds().high, (Vec3{3, 0, 3}));
}

TEST(MeshPolygon, TrianglesCoverARandomStarExactly) {
    test::Dice dice(3);
    for (int trial = 0; trial < 100; ++trial) {
        const int count = dice.whole(4, 60);
        const double sense = trial % 2 == 0 ? 1 : -1;
        Mesh mesh;
        Contour star{.closed = true};
        std::vector<std::uint32_t> corners;
        for (int i = 0; i < count; ++i) {
            star.vertices.push_back({direction(sense * 2 * pi * i / count) * dice.real(1, 10)});
            mesh.vertices.push_back({7, star.vertices.back().at.x, star.vertices.back().at.y});
            corners.push_back(static_cast<std::uint32_t>(i));
        }
        add_polygon(mesh, corners);
        ASSERT_NEAR(covered_area(mesh), std::abs(star.area()), 1e-9) << trial;
    }
}

TEST_F(ModelFile, PlyIsReadAsTextAndInBothByteOrders) {
    const std::string elements = " 1.0\nelement camera 1\nproperty list uchar short lens\nelement vertex 3\n" +
                                 xyz_properties +
                                 "element face 1\nproperty list uchar int vertex_indices\nend_header\n";
    const std::string text = "ply\nformat ascii" + elements + "1 7\n0 0 1\n4 0 2\n0 3 -0.5\n3 0 1 2\n";
    EXPECT_EQ(points("a.ply", text), corner_list);
    for (const bool big : {false, true}) {
        const std::string body = "\1" + stored<std::int16_t>({-7}, big) +
                                 stored<float>({0, 0, 1, 4, 0, 2, 0, 3, -0.5}, big) + "\3" +
                                 stored<std::int32_t>({0, 1, 2}, big);
        std::string file = big ? "ply\nformat binary_big_endian" : "ply\nformat binary_little_endian";
        EXPECT_EQ(mesh("a.ply", file.append(elements).append(body)).triangle(0), corners);
    }
}

TEST_F(ModelFile, PcdIsReadAsTextBinaryAndPacked) {
    const std::vector<Vec3> expected{{1, 2, 2}, {1, 2, 2}};
    EXPECT_EQ(points("a.pcd", pcd_head + "DATA ascii\n9 1 2 2\n9 1 2 2\n"), expected);
    const std::string point = "\x09" + stored<float>({1, 2, 2});
    EXPECT_EQ(points("a.pcd", pcd_head + "DATA binary\n" + point + point), expected);
    // Six literals, four bytes from four back, four literals, and a long match of twelve from four back.
    const std::string packed =
        "\x05\x09\x09" + stored<float>({1}) + "\x40\x03\x03" + stored<float>({2}) + "\xe0\x03\x03";
    const std::string sizes = stored<std::uint32_t>({static_cast<std::uint32_t>(packed.size()), 26});
    EXPECT_EQ(points("a.pcd", pcd_head + "DATA binary_compressed\n" + sizes + packed), expected);
}

TEST_F(ModelFile, PointsThatTheSensorMissedAreCounted) {
    EXPECT_EQ(points("a.pcd", pcd_head + "DATA ascii\n9 nan nan nan\n9 1 2 3\n").size(), 1U);
    EXPECT_CONTAINS(findings.at(0), "left out 1 point");
}

TEST_F(ModelFile, BrokenFilesSayWhatIsWrong) {
    const std::string ply = "ply\nformat ascii 1.0\nelement vertex 1\n" + xyz_properties;
    const std::string one_facet = std::string(80, '\0') + stored<std::uint32_t>({1});
    const std::vector<std::array<std::string, 3>> cases{
        {"a.stl", std::string(80, '\0') + "\xff\xff\xff\x7f" + facet, "counts 2147483647 facets, and the file holds 1"},
        {"a.stl", one_facet + std::string(50, '\xff'), "triangle 1: a coordinate is no number"},
        {"a.stl", "solid a\n" + text_facet, "ends without 'endsolid'"},
        {"a.stl", "solid a\nendsolid a\n", "the model has no faces"},
        {"a.stl", "solid\nfacet\nvertex 1 2 x\n", "line 3: 'x' is not a coordinate"},
        {"a.stl", "solid\nfacet\nvertex 1 2 3\nendloop\n", "line 4: a facet has 1 vertices"},
        {"a.obj", "v 0 0 0\nf 1 2 3\n", "line 2: a face uses vertex '2'"},
        {"a.obj", "v 0 0\n", "line 1: a vertex lacks a coordinate"},
        {"a.ply", "ply\nformat binary_big_endian 1.0\nelement vertex 2000000000\n" + xyz_properties + "end_header\n",
         "more than the file can hold"},
        {"a.ply", ply, "header has no end"},
        {"a.ply", ply + "end_header\n1 2 3 4\n", "line 8: the line has more values"},
        {"a.ply", ply + "element face 1\nproperty list uchar int vertex_index\nend_header\n1 2 3\n3 0 1 2\n",
         "uses vertex 1 of 1"},
        {"a.pcd", pcd_head + "DATA binary\n1234", "counts 2 points, and the file holds 0"},
        {"a.pcd", pcd_head + "DATA ascii\n1 2 3\n", "line 9: the line has 3 values, not 4"},
        {"a.pcd", pcd_head + "DATA binary_compressed\n" + stored<std::uint32_t>({2, 26}) + "\x40\x03",
         "cannot be unpacked"},
        {"a.xyz", "1 2 3\n4 5 1e30\n", "line 2: a coordinate is no number, or beyond"},
        {"a.xlsx", "PK\3\4 sheets", "export it as CSV"},
        {"a.txt", "Dear reader\n", "no drawing, point set, mesh, solid or program"},
    };
    for (const auto& [name, bytes, message] : cases) EXPECT_CONTAINS(error(name, bytes), message);
}

TEST_F(ModelFile, TheContentTellsTheKind) {
    const std::string ply = "ply\nformat ascii 1.0\nelement vertex 4\nelement face ";
    const std::vector<std::pair<std::string, InputKind>> cases{
        {"  0\r\nSECTION\r\n", InputKind::drawing},
        {"<?xml version='1.0'?>\n<svg/>", InputKind::drawing},
        {"%\n(G-code)\nN10 G0X1Y2\n", InputKind::program},
        {"PARTNO/1\nGOTO / 1, 2, 3\n", InputKind::program},
        {"X1 Y2 Z3\nX4 Y5 Z6\n", InputKind::points},
        {"G1,1.5,2,3\nM2,4,5,6\n", InputKind::points},
        {"G1 1.5 2 3\nG2 4 5 6\n", InputKind::points},
        {"G1;1,5;2;3\nG2;4;5;6\n", InputKind::points},
        {"v 1 2 3\n", InputKind::points},
        {"v 1 2 3\nf 1 1 1\n", InputKind::mesh},
        {"solid\n" + text_facet, InputKind::mesh},
        {ply + "4\nend_header\n", InputKind::mesh},
        {ply + "1\nend_header\n", InputKind::points},
        {"ISO-10303-21;\n", InputKind::solid},
        {std::string(72, ' ') + "S      1\n", InputKind::solid},
    };
    for (const auto& [bytes, kind] : cases) EXPECT_EQ(kind_of(scratch.write("file.txt", bytes)), kind) << bytes;
}

}  // namespace
}  // namespace tapecam::input
