// The records of a cutter-location file: MAJOR / field, field, ... with $ to go on in the next line and $$ for a
// comment.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "base/text.hpp"

namespace tapecam::input {

struct AptRecord {
    Where where{};
    std::string major{};                ///< in capitals
    std::vector<std::string> fields{};  ///< in capitals
    std::string text{};                 ///< all the fields, as they are written
    std::size_t line = 0;

    [[nodiscard]] bool has(std::string_view minor) const;
    /// Every field, which must be from `minimum` to `maximum` numbers.
    [[nodiscard]] std::vector<double> numbers(std::size_t minimum, std::size_t maximum) const;
    [[nodiscard]] double first_number() const;
    /// The number that follows the first of these minor words to be present.
    [[nodiscard]] std::optional<double> after(std::initializer_list<std::string_view> minors) const;

    [[noreturn]] void refuse(const std::string& cause,
                             const std::string& remedy = "Export the operation again without it") const;

private:
    [[nodiscard]] double number(std::size_t field) const;
};

std::optional<AptRecord> next_apt_record(Lines& lines, const std::string& file);

}  // namespace tapecam::input
