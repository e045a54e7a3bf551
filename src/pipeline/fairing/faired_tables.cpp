#include "pipeline/fairing/faired_tables.hpp"

#include "base/parallel.hpp"
#include "base/text.hpp"

namespace tapecam::pipeline {
namespace {

constexpr int place_decimals = 5;
constexpr int tangent_decimals = 6;

void append_cells(std::string& row, fairing::Point point, int decimals) {
    for (const double value : {point.x, point.y, point.z}) {
        append_fixed(row, value, decimals);
        row += ',';
    }
}

/// `append_tangents(row, point)` adds the columns between the place and the outlier's flag.
template <class Faired, class AppendTangents>
void write_rows(const Faired& faired, OutputFile& file, AppendTangents append_tangents) {
    constexpr std::size_t rows_in_chunk = 2048;
    std::vector<std::string> chunks(4 * thread_count());
    for (std::size_t done = 0; done < faired.points.size(); done += chunks.size() * rows_in_chunk) {
        parallel_for(chunks.size(), [&](std::size_t chunk) {
            std::string text = std::move(chunks[chunk]);
            text.clear();
            const std::size_t first = done + chunk * rows_in_chunk;
            for (std::size_t i = first; i < std::min(first + rows_in_chunk, faired.points.size()); ++i) {
                append_cells(text, faired.points[i], place_decimals);
                append_tangents(text, i);
                text += faired.rejected[i] ? "1\n" : "0\n";
            }
            chunks[chunk] = std::move(text);
        });
        for (const std::string& chunk : chunks) file.write(chunk);
    }
}

}  // namespace

void write_table(const fairing::FairedSurface& faired, OutputFile& file) {
    file.write("x,y,z,tux,tuy,tuz,tvx,tvy,tvz,outlier\n");
    write_rows(faired, file, [&](std::string& row, std::size_t i) {
        const fairing::SurfacePoint here = faired.surface.at(faired.points[i].x, faired.points[i].y);
        append_cells(row, here.along_x, tangent_decimals);
        append_cells(row, here.along_y, tangent_decimals);
    });
}

void write_table(const fairing::FairedCurve& faired, OutputFile& file) {
    file.write("x,y,z,tx,ty,tz,outlier\n");
    write_rows(faired, file, [&](std::string& row, std::size_t i) {
        append_cells(row, faired.curve.at(faired.stations[i]).tangent, tangent_decimals);
    });
}

}  // namespace tapecam::pipeline
