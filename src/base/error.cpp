#include "base/error.hpp"

#include <utility>

#include "base/files.hpp"

namespace tapecam {
namespace {

std::string error_message(const Where& where, const std::string& cause, const std::string& remedy) {
    std::string message;
    if (!where.file.empty()) message += input_name(where.file) + ": ";
    if (!where.place.empty()) message += where.place + ": ";
    message += cause + ".";
    if (!remedy.empty()) message += " " + remedy + ".";
    return message;
}

}  // namespace

Where at_line(std::string file, std::size_t line) { return {std::move(file), "line " + std::to_string(line)}; }

Error::Error(const Where& where, const std::string& cause, const std::string& remedy, Failure failure)
    : std::runtime_error(error_message(where, cause, remedy)), failure_(failure) {}

void invariant(bool holds, const char* what) {
    if (holds) return;
    throw Error({}, std::string("internal check failed: ") + what, "Please report this with the input and the command",
                Failure::refusal);
}

}  // namespace tapecam
