// A command of the program: its help, its options and what it runs. Each file in commands/ registers one.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "cli/arguments.hpp"

namespace tapecam::cli {

enum class Exit { done = 0, failed = 1, bad_input = 2 };

struct Option {
    std::string name;   ///< "output,o" for --output and -o
    std::string value;  ///< what the help calls its value; empty for a switch
    std::string help;
    bool repeats = false;
};

struct OptionGroup {
    std::string title;
    std::vector<Option> options;
};

/// Every command also has --help and --json.
struct Command {
    std::string name;
    std::string usage;    ///< what follows the name
    std::string summary;  ///< one line
    std::string example;
    std::size_t minimum_files = 1;
    std::size_t maximum_files = 1;
    std::vector<OptionGroup> groups{};
    Exit (*run)(const Arguments&) = nullptr;
};

/// Adds a command to the program when it starts: `const Registration inspect_registration{inspect_command};`
struct Registration {
    explicit Registration(Command (*describe)());
};

/// Sorted by name.
std::vector<Command> all_commands();

std::string help_text(const Command& command);

/// Parses the words that follow the command's name.
Arguments parse_arguments(const Command& command, const std::vector<std::string>& words);

}  // namespace tapecam::cli
