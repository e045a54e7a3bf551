#include "cli/serial_options.hpp"

#include <fmt/core.h>

#include <array>
#include <csignal>

namespace tapecam::cli {
namespace {

std::atomic<bool> transfer_interrupted{false};

extern "C" void on_transfer_interrupt(int /*number*/) { transfer_interrupted = true; }

}  // namespace

OptionGroup serial_options(std::string_view default_flow) {
    return {"The serial line",
            {{"port,p", "DEVICE", "such as /dev/ttyUSB0"},
             {"baud", "N", "by default 4800"},
             {"bits", "7|8", "by default 7 for ISO, and 8 for every other code"},
             {"parity", "KIND", "none, even or odd; by default even with 7 bits and none with 8"},
             {"stop-bits", "1|2", "by default 1"},
             {"flow", "KIND", fmt::format("xonxoff, rtscts or none; by default {}", default_flow)}}};
}

tape::LineSettings chosen_line(const Arguments& arguments, tape::Code code, tape::Flow default_flow) {
    using tape::Flow;
    using tape::Parity;
    constexpr int fastest_line = 115200;
    tape::LineSettings line = tape::default_line(code);
    const auto parity =
        arguments.choice<Parity>("parity", {{"none", Parity::none}, {"even", Parity::even}, {"odd", Parity::odd}});
    line.baud = arguments.integer("baud", 1, fastest_line).value_or(line.baud);
    line.bits = arguments.integer("bits", 7, 8).value_or(parity == Parity::none ? 8 : line.bits);
    line.parity = parity.value_or(line.bits == 7 ? Parity::even : Parity::none);
    line.stop_bits = arguments.integer("stop-bits", 1, 2).value_or(line.stop_bits);
    line.flow =
        arguments.choice<Flow>("flow", {{"xonxoff", Flow::xon_xoff}, {"rtscts", Flow::rts_cts}, {"none", Flow::none}})
            .value_or(default_flow);
    return line;
}

std::optional<Seconds> chosen_seconds(const Arguments& arguments, std::string_view name) {
    const std::optional<double> seconds = arguments.number(name, 0.01, 1e6);
    return seconds ? std::optional(Seconds(*seconds)) : std::nullopt;
}

const std::atomic<bool>& catch_interrupts() {
    for (const int number : {SIGINT, SIGTERM}) std::signal(number, on_transfer_interrupt);
    // Under nohup, a drip feed outlives its terminal.
    if (std::signal(SIGHUP, on_transfer_interrupt) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);
    return transfer_interrupted;
}

std::string_view name_of(tape::Ending ending) {
    constexpr std::array<std::string_view, 4> names{"complete", "silence", "hang-up", "interrupt"};
    return names.at(static_cast<std::size_t>(ending));
}

}  // namespace tapecam::cli
