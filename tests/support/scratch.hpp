// A folder for one test's files, and running the real program in it.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "base/finding.hpp"

namespace tapecam::test {

struct Outcome {
    int status = 0;
    std::string out{};
    std::string err{};

    // Values of the JSON object in `out`, by JSON pointer: "/end/0".
    [[nodiscard]] double number(const std::string& pointer) const;
    [[nodiscard]] std::string text(const std::string& pointer) const;
    [[nodiscard]] std::vector<std::string> alarm_codes() const;
};

class Scratch {
public:
    Scratch();
    ~Scratch();
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;

    [[nodiscard]] std::string path(const std::string& name) const { return folder_ + "/" + name; }
    /// Returns the file's path.
    std::string write(const std::string& name, std::string_view bytes) const;
    [[nodiscard]] std::string read(const std::string& name) const;
    [[nodiscard]] bool exists(const std::string& name) const;

    /// Runs a shell command here, with `tapecam` on the path and `examples` linked to the project's.
    Outcome shell(const std::string& command) const;
    Outcome tapecam(const std::string& arguments) const { return shell("tapecam " + arguments); }

private:
    std::string folder_;
};

/// The message of the error that `work` throws, or "no error".
std::string error_of(const std::function<void()>& work);

bool contains(std::string_view text, std::string_view part);
/// For EXPECT_CONTAINS: a text as it is, and a finding as the user reads it.
inline std::string text_in(std::string_view text) { return std::string(text); }
inline std::string text_in(const Finding& finding) { return finding.text(); }

}  // namespace tapecam::test

#define EXPECT_CONTAINS(text, part) EXPECT_PRED2(::tapecam::test::contains, ::tapecam::test::text_in(text), part)
