#include "tape/picture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "base/error.hpp"
#include "base/tolerance.hpp"
#include "base/vector.hpp"

namespace tapecam::tape {
namespace {

// The paper, in millimetres.
constexpr double eight_channel_width = 25.40;
constexpr double seven_channel_width = 22.23;
constexpr double code_hole = 1.83;
constexpr double feed_hole = 1.17;
constexpr double feed_line = 9.96;  ///< from the edge beside channel 1
constexpr int channels_before_feed = 3;

// The sheet.
constexpr double sheet_margin = 5;
constexpr double strip_spacing = 7;
constexpr double caption_height = 3;
constexpr double caption_rise = 1.5;

constexpr std::size_t maximum_drawn_rows = 200000;

struct Hole {
    Vec2 centre;
    double diameter;
};

struct Strip {
    Box2 outline;
    std::string caption;
};

/// From the top left corner, with Y down.
struct Sheet {
    Vec2 size;
    std::vector<Hole> holes{};
    std::vector<Strip> strips{};
};

void add_row(Sheet& sheet, Row row, Vec2 edge) {
    sheet.holes.push_back({edge + Vec2{0, feed_line}, feed_hole});
    for (int channel = 0; channel < 8; ++channel) {
        const int from_feed = channel - channels_before_feed + (channel >= channels_before_feed ? 1 : 0);
        if ((row >> channel & 1) != 0)
            sheet.holes.push_back({edge + Vec2{0, feed_line + from_feed * pitch}, code_hole});
    }
}

Sheet lay_out(const Tape& tape, const Strips& strips) {
    if (tape.size() > maximum_drawn_rows)
        throw Error({},
                    fmt::format("a tape of {:.0f} m is too long to draw; the limit is {} rows", tape.metres(),
                                maximum_drawn_rows),
                    "Punch it with tapecam send, or split the job");
    const bool has_channel_8 = std::ranges::any_of(tape.bytes, [](char row) { return (row & 0x80) != 0; });
    const double width = strips.channels > 7 || has_channel_8 ? eight_channel_width : seven_channel_width;
    const auto rows = static_cast<std::size_t>(std::max(1.0, (strips.length + tolerance::coincident) / pitch));
    const std::size_t count = (tape.size() + rows - 1) / rows;

    Sheet sheet{{2 * sheet_margin + pitch * static_cast<double>(std::min(rows, tape.size())),
                 2 * sheet_margin + (width + strip_spacing) * static_cast<double>(count)}};
    for (std::size_t strip = 0; strip < count; ++strip) {
        const Vec2 corner{sheet_margin,
                          sheet_margin + strip_spacing + (width + strip_spacing) * static_cast<double>(strip)};
        const std::size_t first = strip * rows;
        const std::size_t end = std::min(first + rows, tape.size());
        for (std::size_t row = first; row < end; ++row)
            add_row(sheet, tape[row], corner + Vec2{pitch * (static_cast<double>(row - first) + 0.5), 0});
        sheet.strips.push_back({{corner, corner + Vec2{pitch * static_cast<double>(end - first), width}},
                                fmt::format("{} of {}: rows {} to {}", strip + 1, count, first, end - 1)});
    }
    return sheet;
}

}  // namespace

std::string svg_picture(const Tape& tape, const Strips& strips) {
    const Sheet sheet = lay_out(tape, strips);
    std::string svg = fmt::format(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0:.2f}mm\" "
        "height=\"{1:.2f}mm\" viewBox=\"0 0 {0:.2f} {1:.2f}\">\n",
        sheet.size.x, sheet.size.y);
    svg += "<g id=\"holes\" fill=\"none\" stroke=\"#000\" stroke-width=\"0.1\">\n";
    for (const Hole& hole : sheet.holes)
        svg += fmt::format("<circle cx=\"{:.2f}\" cy=\"{:.2f}\" r=\"{:.3f}\"/>\n", hole.centre.x, hole.centre.y,
                           hole.diameter / 2);
    svg += "</g>\n<g id=\"outlines\" fill=\"none\" stroke=\"#f00\" stroke-width=\"0.1\">\n";
    for (const Strip& strip : sheet.strips)
        svg += fmt::format("<rect x=\"{:.2f}\" y=\"{:.2f}\" width=\"{:.2f}\" height=\"{:.2f}\"/>\n",
                           strip.outline.low.x, strip.outline.low.y, strip.outline.size().x, strip.outline.size().y);
    svg += fmt::format("</g>\n<g id=\"captions\" fill=\"#00f\" font-family=\"sans-serif\" font-size=\"{}\">\n",
                       caption_height);
    for (const Strip& strip : sheet.strips)
        svg += fmt::format("<text x=\"{:.2f}\" y=\"{:.2f}\">{}</text>\n", strip.outline.low.x,
                           strip.outline.low.y - caption_rise, strip.caption);
    return svg + "</g>\n</svg>\n";
}

/// Release 12, which every cutter's software reads.
std::string dxf_picture(const Tape& tape, const Strips& strips) {
    const Sheet sheet = lay_out(tape, strips);
    const auto point = [&](double x, double y) { return fmt::format("10\n{:.2f}\n20\n{:.2f}\n", x, sheet.size.y - y); };
    std::string dxf =
        "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n";
    for (const Hole& hole : sheet.holes)
        dxf +=
            fmt::format("0\nCIRCLE\n8\nHOLES\n{}40\n{:.3f}\n", point(hole.centre.x, hole.centre.y), hole.diameter / 2);
    for (const Strip& strip : sheet.strips) {
        const auto& [low, high] = strip.outline;
        dxf += "0\nPOLYLINE\n8\nOUTLINES\n62\n1\n66\n1\n10\n0\n20\n0\n70\n1\n";
        for (const Vec2 corner : {low, Vec2{low.x, high.y}, high, Vec2{high.x, low.y}})
            dxf += "0\nVERTEX\n8\nOUTLINES\n" + point(corner.x, corner.y);
        dxf += "0\nSEQEND\n8\nOUTLINES\n";
        dxf += fmt::format("0\nTEXT\n8\nCAPTIONS\n62\n5\n{}40\n{}\n1\n{}\n", point(low.x, low.y - caption_rise),
                           caption_height, strip.caption);
    }
    return dxf + "0\nENDSEC\n0\nEOF\n";
}

}  // namespace tapecam::tape
