#include "import/points/table_layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/text.hpp"
#include "import/points/table_header.hpp"

namespace tapecam::input {
namespace {

constexpr std::size_t sampled_lines = 400;
constexpr std::size_t maximum_unnamed_columns = 12;
constexpr std::string_view offer_columns = "Name the columns of X, Y and Z, as in --columns 2,3,4";

/// The first lines that are neither empty nor comments.
std::vector<std::string_view> sample_of(std::string_view text) {
    std::vector<std::string_view> sample;
    Lines lines(text);
    for (auto line = lines.next(); line && sample.size() < sampled_lines; line = lines.next())
        if (!trimmed(*line).empty() && !comment_of(*line)) sample.push_back(*line);
    return sample;
}

/// The commonest shape of row with this separator, and how many coordinates such rows hold in all.
std::pair<RowShape, std::size_t> shape_with(const std::vector<std::string_view>& sample, Separator separator) {
    std::map<std::size_t, std::map<std::size_t, std::size_t>> rows_by_numbers_and_cells;
    std::size_t with_point = 0;
    std::size_t with_comma = 0;
    Cells cells;
    for (const std::string_view line : sample) {
        split_cells(line, separator, cells);
        const std::size_t numbers = count_numbers(cells, DecimalMark::either);
        if (numbers < 2) continue;
        ++rows_by_numbers_and_cells[numbers][cells.size()];
        with_point += count_numbers(cells, DecimalMark::point);
        with_comma += count_numbers(cells, DecimalMark::comma);
    }
    RowShape best{separator, with_comma > with_point ? DecimalMark::comma : DecimalMark::point};
    std::size_t best_score = 0;
    for (const auto& [numbers, by_cells] : rows_by_numbers_and_cells) {
        std::size_t score = 0;
        for (const auto& entry : by_cells) score += entry.second * std::min<std::size_t>(numbers, 3);
        if (score < best_score) continue;
        best_score = score;
        best.numbers = numbers;
        best.cells = std::ranges::max_element(by_cells, {}, [](const auto& entry) { return entry.second; })->first;
    }
    return {best, best_score};
}

/// Walks a table's top, and decides its columns.
class LayoutFinder {
public:
    LayoutFinder(std::string_view text, const RowShape& shape, const std::string& file, Findings& findings)
        : file_(file), findings_(findings) {
        layout_.shape = shape;
        Lines lines(text);
        Cells cells;
        for (auto line = lines.next(); line && rows_.size() < sampled_lines; line = lines.next()) {
            split_cells(*line, shape.separator, cells);
            const bool is_row = !comment_of(*line) && count_numbers(cells, DecimalMark::either) == shape.numbers &&
                                (cells.size() == shape.cells || (!cells.empty() && cell_number(cells[0], shape.mark)));
            if (is_row && rows_.empty()) layout_.first_line = lines.number();
            if (is_row && cells.size() == shape.cells) rows_.push_back(cells);
            if (layout_.first_line == 0 && (comment_of(*line) || is_title(cells))) read_title(*line);
            if (is_row && rows_.empty()) rows_.push_back(cells);
        }
    }

    TableLayout find(const std::string& chosen) {
        if (!chosen.empty()) {
            layout_.columns = chosen_columns(chosen);
        } else if (layout_.shape.separator == Separator::letters) {
            layout_.columns = number_columns();
        } else {
            layout_.columns = named_columns();
            if (layout_.columns.empty()) layout_.columns = guessed_columns();
        }
        for (std::size_t axis = 0; axis < layout_.columns.size(); ++axis) {
            const std::size_t column = layout_.columns[axis];
            layout_.units.at(axis) =
                column < headings_.size() && headings_[column].unit ? headings_[column].unit : unit_;
        }
        return layout_;
    }

private:
    void read_title(std::string_view line) {
        const std::string_view text = comment_of(line).value_or(line);
        if (const auto unit = unit_in_title(text)) unit_ = unit;
        std::vector<Heading> headings = headings_of(text, layout_.shape.separator);
        const auto is_bare_unit = [](const Heading& heading) {
            return heading.name.empty() || find_unit(heading.name);
        };
        if (!headings_.empty() && std::ranges::all_of(headings, is_bare_unit)) {
            for (std::size_t i = 0; i < std::min(headings.size(), headings_.size()); ++i)
                headings_[i].unit = headings[i].unit ? headings[i].unit : find_unit(headings[i].name);
            return;
        }
        const bool names_axes = !columns_naming(headings, 0).empty() && !columns_naming(headings, 1).empty();
        // A sentence that happens to mention x and y is no header.
        const bool fits =
            headings.size() == layout_.shape.cells ||
            (!comment_of(line) && layout_.shape.separator != Separator::blanks) ||
            std::ranges::all_of(headings, [](const Heading& heading) { return heading.name.size() <= 2; });
        if (!fits || (!names_axes && (has_axis_names_ || headings.size() != layout_.shape.cells))) return;
        has_axis_names_ = names_axes;
        headings_ = std::move(headings);
        layout_.header = line;
    }

    [[nodiscard]] std::vector<double> values_in(std::size_t column) const {
        std::vector<double> values;
        for (const Cells& row : rows_)
            if (const auto number = column < row.size() ? cell_number(row[column], layout_.shape.mark) : std::nullopt)
                values.push_back(number->value);
        return values;
    }

    [[nodiscard]] std::vector<std::size_t> number_columns() const {
        std::vector<std::size_t> columns;
        for (std::size_t column = 0; column < layout_.shape.cells && columns.size() <= maximum_unnamed_columns;
             ++column)
            if (2 * values_in(column).size() > rows_.size()) columns.push_back(column);
        return columns;
    }

    [[nodiscard]] bool holds_whole_numbers(std::size_t column) const {
        return std::ranges::all_of(rows_, [&](const Cells& row) {
            return column >= row.size() || row[column].find_first_of(".,") == std::string_view::npos;
        });
    }

    /// Whole numbers that mostly go up by one.
    [[nodiscard]] bool counts_rows(std::size_t column) const {
        const std::vector<double> values = values_in(column);
        std::size_t steps = 0;
        for (std::size_t i = 1; i < values.size(); ++i) {
            if (values[i] == values[i - 1] + 1) ++steps;
            // A grid's X starts again on every line.
            if (values[i] <= values[0]) return false;
        }
        return holds_whole_numbers(column) && 2 * steps >= values.size();
    }

    [[noreturn]] void ambiguous(const std::string& cause) const {
        throw Error(at_line(file_, layout_.first_line), "the columns are ambiguous: " + cause,
                    std::string(offer_columns));
    }

    [[nodiscard]] std::vector<std::size_t> chosen_columns(const std::string& chosen) const {
        std::vector<std::size_t> columns;
        for (const std::string_view word : split(chosen, ',')) {
            const auto named = std::ranges::find_if(headings_, [&](const Heading& heading) {
                return heading.name == lower_case(trimmed(word)) || heading.text == trimmed(word);
            });
            const double place = parse_number(word).value_or(
                named == headings_.end() ? 0.0 : static_cast<double>(named - headings_.begin() + 1));
            if (place < 1 || place > static_cast<double>(layout_.shape.cells) || place != std::floor(place))
                throw Error({file_, "--columns"}, "the table has no column " + excerpt(word),
                            fmt::format("Give a number from 1 to {}, or a name from the header", layout_.shape.cells));
            columns.push_back(static_cast<std::size_t>(place) - 1);
        }
        const auto repeats = [&](std::size_t column) { return std::ranges::count(columns, column) > 1; };
        if (columns.size() < 2 || columns.size() > 3 || std::ranges::any_of(columns, repeats))
            throw Error({file_, "--columns"}, excerpt(chosen) + " is not two or three different columns",
                        std::string(offer_columns));
        return columns;
    }

    /// Empty if the header does not name X and Y.
    [[nodiscard]] std::vector<std::size_t> named_columns() {
        if (!has_axis_names_) return {};
        const RowShape& shape = layout_.shape;
        // Some programs write no heading over the row numbers.
        if (headings_.size() + 1 == shape.cells && (values_in(0).empty() || counts_rows(0)))
            headings_.insert(headings_.begin(), Heading{});
        if (shape.separator == Separator::comma && shape.numbers > headings_.size() && holds_whole_numbers(1))
            ambiguous("the rows have more cells than the header, as if commas marked decimals too");
        std::vector<std::size_t> columns;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const std::vector<std::size_t> found = columns_naming(headings_, axis);
            if (found.size() > 1)
                ambiguous(fmt::format("both {} and {} may be {}", excerpt(headings_[found[0]].text),
                                      excerpt(headings_[found[1]].text), "XYZ"[axis]));
            if (!found.empty() && (axis < 2 || found[0] < shape.cells)) columns.push_back(found[0]);
        }
        std::vector<std::size_t> others = number_columns();
        std::erase_if(
            others, [&](std::size_t column) { return std::ranges::count(columns, column) > 0 || counts_rows(column); });
        if (columns.size() == 2 && (!others.empty() || !columns_naming(headings_, 2).empty()))
            findings_.push_back(caution(
                Code::columns, file_,
                fmt::format("no column named Z holds values, so the points are taken as flat. {}", offer_columns)));
        return columns;
    }

    [[nodiscard]] std::vector<std::size_t> guessed_columns() const {
        std::vector<std::size_t> columns = number_columns();
        if (columns.size() < 2) ambiguous("the numbers do not line up");
        if (columns.size() > maximum_unnamed_columns)
            ambiguous(
                fmt::format("there are {} of them and no header, as in a grid of heights", layout_.shape.numbers));
        const auto is_whole = [&](std::size_t column) { return holds_whole_numbers(column); };
        if (layout_.shape.separator == Separator::comma && columns.size() >= 6 &&
            std::ranges::all_of(columns, is_whole))
            ambiguous("commas may part the cells or mark decimals");
        const bool numbered = counts_rows(columns[0]);
        if (numbered && columns.size() > 3) columns.erase(columns.begin());
        // Three more are a normal, a colour or rotary axes; with intensity, four. Other counts follow no custom.
        const std::size_t count = columns.size();
        const bool customary = count == 2 || count == 3 || count == 6 || count == 7 || count == 9;
        columns.resize(std::min<std::size_t>(count, 3));
        if (!customary || (count == 3 && counts_rows(columns[0]) && !is_whole(columns[1])))
            findings_.push_back(caution(Code::columns, file_,
                                        fmt::format("the columns are not named; taking {}, {} and {} as X, Y and Z. "
                                                    "--columns chooses others",
                                                    columns[0] + 1, columns[1] + 1, columns[2] + 1)));
        return columns;
    }

    const std::string& file_;
    Findings& findings_;
    TableLayout layout_;
    std::vector<Cells> rows_;
    std::vector<Heading> headings_;
    bool has_axis_names_ = false;
    std::optional<LengthUnit> unit_;
};

}  // namespace

std::size_t count_numbers(const Cells& cells, DecimalMark mark) {
    return static_cast<std::size_t>(
        std::ranges::count_if(cells, [&](std::string_view cell) { return cell_number(cell, mark).has_value(); }));
}

bool is_title(const Cells& cells) {
    return !cells.empty() && !cell_number(cells[0], DecimalMark::either) &&
           count_numbers(cells, DecimalMark::either) <= std::max<std::size_t>(1, (cells.size() - 1) / 2);
}

std::optional<RowShape> find_row_shape(std::string_view text) {
    const std::vector<std::string_view> sample = sample_of(text);
    std::optional<RowShape> best;
    std::size_t best_score = 0;
    // The first wins a tie: "1,5;2,5" has two numbers at either mark.
    for (const Separator separator : {Separator::letters, Separator::tab, Separator::semicolon, Separator::bar,
                                      Separator::blanks, Separator::comma}) {
        const auto [shape, score] = shape_with(sample, separator);
        if (score <= best_score) continue;
        best = shape;
        best_score = score;
    }
    return best;
}

TableLayout find_layout(std::string_view text, const std::string& file, const std::string& columns,
                        Findings& findings) {
    const std::optional<RowShape> shape = find_row_shape(text);
    if (!shape) throw Error({file}, "the file holds no table of points", "Write one point a line, as X Y Z");
    return LayoutFinder(text, *shape, file, findings).find(columns);
}

}  // namespace tapecam::input
