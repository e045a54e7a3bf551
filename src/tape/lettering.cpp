#include "tape/lettering.hpp"

#include <fmt/core.h>

#include <array>
#include <string>

#include "base/error.hpp"
#include "base/text.hpp"

namespace tapecam::tape {
namespace {

constexpr std::size_t letter_width = 5;
constexpr std::size_t letter_height = 7;
constexpr std::size_t longest_label = 200;

struct Shapes {
    std::string_view characters;
    std::array<std::string_view, letter_height> lines;
};

// Channel 8 is never punched, which rules out the EIA end of block. No column of any shape is 0A, 0B, 0D, 25 or 3B
// (line feed, the EIA rewind stop, return, per cent, semicolon), or 11 to 14, the device controls.
// clang-format off
constexpr std::array<Shapes, 3> font{{
    {"ABCDEFGHIJKLMNOP",
     {".###. ####. .#### ####. ##### ##### .#### #...# .###. ....# #...# #.... #...# #...# .###. ####.",
      "#...# #...# #.... #...# #.... #.... #.... #...# ..#.. ....# #..#. #.... ##.## ##..# #...# #...#",
      "#...# #...# #.... #...# #.... #.... #.... #...# ..#.. ....# #.##. #.... #.#.# ##..# #...# #...#",
      "##### ####. #.... #...# ####. ####. #..## ##### ..#.. ....# ###.. #.... #.#.# #.#.# #...# ####.",
      "#...# #...# #.... #...# #.... #.... #...# #...# ..#.. ....# #.##. #.... #...# #..## #...# #....",
      "#...# #...# #.... #...# #.... #.... #...# #...# ..#.. #...# #..#. #.... #...# #..## #...# #....",
      "#...# ####. .#### ####. ##### #.... .###. #...# .###. .###. #...# ##### #...# #...# .###. #...."}},
    {"QRSTUVWXYZ012345",
     {".###. ####. .#### ##### #...# #...# #...# #...# #...# ##### .###. ..#.. .###. ####. #..#. #####",
      "#...# #...# #.... ..#.. #...# #...# #...# .#.#. #...# ....# #...# .##.. #...# ....# #..#. #....",
      "#...# #...# #.... ..#.. #...# #...# #...# .#.#. .#.#. ...#. #..## ..#.. ....# ....# #..#. #....",
      "#...# ####. .###. ..#.. #...# #...# #.#.# ..#.. ..#.. ..#.. #.#.# ..#.. ..##. .###. ##### ####.",
      "#.#.# #..#. ....# ..#.. #...# .#.#. #.#.# .#.#. ..#.. .#... ##..# ..#.. .#... ....# ...#. ....#",
      "#..#. #...# ....# ..#.. #...# .#.#. ##.## .#.#. ..#.. #.... #...# ..#.. #.... ....# ...#. #...#",
      ".##.# #...# ####. ..#.. .###. ..#.. #...# #...# ..#.. ##### .###. .###. ##### ####. ...#. .###."}},
    {"6789-+.,:/()_=# ",
     {".###. ##### .###. .###. ..... ..... ..... ..... ..... ....# ...#. .#... ..... ..... .#.#. .....",
      "#.... ....# #...# #...# ..... ..#.. ..... ..... .##.. ...#. ..#.. ..#.. ..... ..... .#.#. .....",
      "#.... ....# #...# #...# ..... ..#.. ..... ..... .##.. ...#. .#... ...#. ..... ##### ##### .....",
      "####. ...#. .###. .#### ##### ##### ..... ..... ..... ..#.. .#... ...#. ..... ..... .#.#. .....",
      "#...# ..#.. #...# ....# ..... ..#.. ..... .##.. .##.. .#... .#... ...#. ..... ..... .#.#. .....",
      "#...# ..#.. #...# ....# ..... ..#.. .##.. ..#.. .##.. .#... ..#.. ..#.. ..... ##### ##### .....",
      ".###. ..#.. .###. .###. ..... ..... .##.. .#... ..... #.... ...#. .#... ##### ..... .#.#. ....."}},
}};
// clang-format on

bool punch_letter(Tape& tape, char character) {
    for (const Shapes& shapes : font) {
        const std::size_t index = shapes.characters.find(character);
        if (index == std::string_view::npos) continue;
        for (std::size_t column = 0; column < letter_width; ++column) {
            unsigned row = 0;
            for (std::size_t channel = 0; channel < letter_height; ++channel)
                if (shapes.lines[channel][index * (letter_width + 1) + column] == '#') row |= 1U << channel;
            tape.punch(static_cast<Row>(row));
        }
        return true;
    }
    return false;
}

}  // namespace

Tape lettering(std::string_view text) {
    const Where where{"", "--label"};
    if (text.size() > longest_label)
        throw Error(where, fmt::format("the label is over the limit of {} characters", longest_label), "Shorten it");
    Tape tape;
    for (const char character : upper_case(text)) {
        if (tape.size() > 0) tape.punch(0);
        if (!punch_letter(tape, character))
            throw Error(where, excerpt(text) + " has a character that cannot be punched as lettering",
                        "Use A to Z, digits, blanks and - + . , : / ( ) _ = #");
    }
    return tape;
}

}  // namespace tapecam::tape
