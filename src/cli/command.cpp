#include "cli/command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/program_options.hpp>
#include <sstream>

#include "base/error.hpp"
#include "base/text.hpp"

namespace tapecam::cli {
namespace {

namespace po = boost::program_options;

constexpr unsigned help_width = 100;

std::vector<Command (*)()>& registry() {
    static std::vector<Command (*)()> commands;
    return commands;
}

po::options_description described(const Command& command) {
    std::vector<OptionGroup> groups = command.groups;
    groups.push_back(
        {"General", {{"json", "", "print the result as one JSON object"}, {"help,h", "", "show this help"}}});
    po::options_description all(help_width);
    for (const OptionGroup& group : groups) {
        po::options_description some(group.title, help_width);
        for (const Option& option : group.options) {
            if (option.value.empty()) {
                some.add_options()(option.name.c_str(), option.help.c_str());
            } else {
                some.add_options()(option.name.c_str(), po::value<std::string>()->value_name(option.value),
                                   option.help.c_str());
            }
        }
        all.add(some);
    }
    return all;
}

std::string long_name(const Option& option) { return option.name.substr(0, option.name.find(',')); }

std::vector<std::string> option_names(const Command& command, bool only_repeating) {
    std::vector<std::string> names;
    for (const OptionGroup& group : command.groups)
        for (const Option& option : group.options)
            if (option.repeats || !only_repeating) names.push_back(long_name(option));
    return names;
}

std::vector<po::option> parsed_options(const Command& command, const std::vector<std::string>& words) {
    const std::string see_help = fmt::format("See tapecam {} --help", command.name);
    try {
        // No abbreviations: a script's --saf must not change its meaning when an option is added.
        const int style = po::command_line_style::unix_style ^ po::command_line_style::allow_guessing;
        return po::command_line_parser(words).options(described(command)).style(style).run().options;
    } catch (const po::unknown_option& fault) {
        std::vector<std::string> names = option_names(command, false);
        names.insert(names.end(), {"json", "help"});
        for (std::string& name : names) name.insert(0, "--");
        throw Error({}, "unknown option " + excerpt(fault.get_option_name()),
                    fmt::format("The nearest is {}. {}", nearest_word(fault.get_option_name(), names), see_help));
    } catch (const po::error& fault) {
        throw Error({}, fault.what(), see_help);
    }
}

}  // namespace

Registration::Registration(Command (*describe)()) { registry().push_back(describe); }

std::vector<Command> all_commands() {
    std::vector<Command> commands;
    for (const auto describe : registry()) commands.push_back(describe());
    std::ranges::sort(commands, {}, &Command::name);
    return commands;
}

std::string help_text(const Command& command) {
    std::ostringstream options;
    options << described(command);
    return fmt::format("Usage: tapecam {} {}\n\n{}\n{}\nExample:\n  {}\n", command.name, command.usage, command.summary,
                       options.str(), command.example);
}

Arguments parse_arguments(const Command& command, const std::vector<std::string>& words) {
    const std::vector<std::string> repeating = option_names(command, true);
    Arguments arguments;
    for (const po::option& option : parsed_options(command, words)) {
        const std::string value = option.value.empty() ? std::string() : option.value.front();
        if (option.string_key.empty()) {
            arguments.files.push_back(value);
            continue;
        }
        if (arguments.has(option.string_key) && std::ranges::count(repeating, option.string_key) == 0)
            throw Error({"", "--" + option.string_key}, "the option is given twice", "Give it once");
        arguments.options.emplace_back(option.string_key, value);
    }
    const std::size_t count = arguments.files.size();
    if (!arguments.has("help") && (count < command.minimum_files || count > command.maximum_files))
        throw Error(
            {},
            count < command.minimum_files ? "a file name is missing" : "unexpected " + excerpt(arguments.files.back()),
            fmt::format("Usage: tapecam {} {}", command.name, command.usage));
    return arguments;
}

}  // namespace tapecam::cli
