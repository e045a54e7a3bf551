// The lowest level of DXF, text or binary: tags of a code and a value, grouped into records that start at code 0.
#pragma once

#include <cstddef>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "base/vector.hpp"

namespace tapecam::input::dxf {

struct Tag {
    int code = 0;
    std::string_view text{};
    std::optional<double> binary_number{};
    std::size_t position = 0;  ///< the value's line, or its byte in a binary file
};

/// Reads one record after another. Its getters are for the current record, and throw for a value that is no number.
class Records {
public:
    Records(std::string_view bytes, std::string file);

    /// False at the end of the bytes.
    bool next();

    /// In upper case.
    [[nodiscard]] const std::string& type() const { return type_; }
    [[nodiscard]] const std::deque<Tag>& tags() const { return tags_; }
    [[nodiscard]] std::size_t position() const { return position_; }

    [[nodiscard]] const Tag* find(int code) const;
    [[nodiscard]] std::string_view text(int code) const;
    [[nodiscard]] double value(const Tag& tag) const;
    [[nodiscard]] double number(int code, double otherwise = 0) const;
    [[nodiscard]] int whole(int code, int otherwise = 0) const;
    /// Y and Z have the codes 10 and 20 above X's.
    [[nodiscard]] Vec3 point(int code, Vec3 otherwise = {}) const;
    [[nodiscard]] std::vector<Vec3> points(int code) const;
    [[nodiscard]] std::vector<double> numbers(int code) const;

    /// Of the whole file. One that an editor has saved so keeps the code page in its header all the same.
    [[nodiscard]] bool is_all_utf8() const { return all_utf8_; }
    [[nodiscard]] Where where(std::size_t position) const;
    [[noreturn]] void fail_truncated() const;

private:
    std::optional<Tag> next_tag() { return binary_ ? next_binary_tag() : next_text_tag(); }
    std::optional<Tag> next_text_tag();
    std::optional<Tag> next_binary_tag();
    std::string_view next_line();
    std::string_view take(std::size_t count);
    template <class Number>
    Number take_number();

    std::string_view rest_;
    std::size_t size_;
    std::string file_;
    bool binary_;
    bool all_utf8_;
    bool short_codes_ = false;  ///< binary files up to R12 write a code in one byte
    char line_end_ = '\n';
    std::size_t line_ = 0;
    std::optional<Tag> opening_;  ///< of the next record
    std::string type_;
    std::size_t position_ = 0;
    std::deque<Tag> tags_;
};

}  // namespace tapecam::input::dxf
