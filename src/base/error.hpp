// The one error type. Libraries throw it and collect findings; only the command line prints.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace tapecam {

/// Where a fault lies. Either part may be empty.
struct Where {
    std::string file{};
    std::string place{};  ///< "line 12", "row 40", "X 3.000 Y 4.000", "--tool"
};

Where at_line(std::string file, std::size_t line);

enum class Failure {
    bad_input,  ///< wrong usage or unreadable input: exit 2
    refusal,    ///< the input is sound, but no tape can meet the request: exit 1
    cancelled,  ///< the caller asked for the work to stop
};

/// Reads "file: place: cause. Remedy." Give the cause in lower case and the remedy as a sentence, with no full stops.
class Error : public std::runtime_error {
public:
    Error(const Where& where, const std::string& cause, const std::string& remedy,
          Failure failure = Failure::bad_input);

    [[nodiscard]] Failure failure() const { return failure_; }

private:
    Failure failure_;
};

/// A check of our own logic that stays on in release builds: a stop beats a wrong cut.
void invariant(bool holds, const char* what);

}  // namespace tapecam
