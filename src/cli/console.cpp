#include "cli/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <mutex>
#include <set>

namespace tapecam::cli {
namespace {

using Clock = std::chrono::steady_clock;

struct ProgressLine {
    std::mutex guard;
    Clock::time_point due = Clock::now() + std::chrono::milliseconds(400);
    bool shown = false;
};

ProgressLine& progress_line() {
    static ProgressLine line;
    return line;
}

Findings& printed_warnings() {
    static Findings printed;
    return printed;
}

}  // namespace

void print(std::string_view text) {
    clear_progress();
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0)
        throw Error({"standard output"}, "cannot be written", "Check that the disk has room");
}

void print_json(const report::Json& json) { print(json.text() + "\n"); }

void say(std::string_view message) {
    clear_progress();
    fmt::print(stderr, "{}\n", message);
}

void warn(const Findings& warnings) {
    static std::set<std::string> seen;
    for (const Finding& warning : warnings) {
        if (!seen.insert(warning.text()).second) continue;
        printed_warnings().push_back(warning);
        say("warning: " + warning.text());
    }
}

const Findings& warnings_so_far() { return printed_warnings(); }

report::Json warnings_as_json() {
    report::Json list = report::Json::list();
    for (const std::string& warning : texts_of(printed_warnings())) list.add(warning);
    return list;
}

Progress terminal_progress() {
    if (isatty(STDERR_FILENO) == 0) return {};
    return Progress([&line = progress_line()](std::string_view task, double fraction) {
        const std::scoped_lock lock(line.guard);
        if (Clock::now() < line.due) return;
        line.due = Clock::now() + std::chrono::milliseconds(100);
        line.shown = true;
        fmt::print(stderr, "\r\033[K{} {:3.0f}%", task, 100 * fraction);
    });
}

void clear_progress() {
    ProgressLine& line = progress_line();
    const std::scoped_lock lock(line.guard);
    if (line.shown) std::fputs("\r\033[K", stderr);
    line.shown = false;
}

}  // namespace tapecam::cli
