// The lines of a point table as cells, and the cells as numbers.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "base/units.hpp"

namespace tapecam::input {

enum class Separator : char {
    tab = '\t',
    semicolon = ';',
    blanks = ' ',
    comma = ',',
    bar = '|',
    letters = 'X',  ///< X1.5 Y2 Z3: the cells are the values of X, Y and Z, in that order
};

enum class DecimalMark { point, comma, either };

struct CellNumber {
    double value = 0;
    std::optional<LengthUnit> unit{};  ///< written in the cell itself
};

using Cells = std::vector<std::string_view>;

/// Without blanks and quotes around them, and without the empty cells that spreadsheets add at the end.
void split_cells(std::string_view line, Separator separator, Cells& cells);

/// Also with grouped thousands, a typographic or trailing minus, full-width digits, a Fortran exponent or a unit.
std::optional<CellNumber> cell_number(std::string_view cell, DecimalMark mark);

/// What follows the mark, if the line is a comment.
std::optional<std::string_view> comment_of(std::string_view line);

}  // namespace tapecam::input
