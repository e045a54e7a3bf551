#include "cli/parsing/command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <sstream>

#include "base/error.hpp"
#include "base/text.hpp"

namespace tapecam::cli {
namespace {

namespace po = boost::program_options;
using options::Key;

constexpr unsigned help_width = 100;

std::vector<HelpSection> sections_of(const Command& command) {
    std::vector<HelpSection> sections = command.sections;
    sections.push_back(section("General", {options::Group::general}));
    return sections;
}

std::vector<const Key*> keys_of(const Command& command) {
    std::vector<const Key*> keys;
    for (const HelpSection& some : sections_of(command)) keys.insert(keys.end(), some.keys.begin(), some.keys.end());
    return keys;
}

void describe(const Key& key, po::options_description& description) {
    // A long list of words would push every option's help to the right.
    constexpr std::size_t longest_form = 16;
    const std::string name = std::string(key.name) + (key.letter != 0 ? std::string{',', key.letter} : "");
    const bool is_long = key.form.size() > longest_form;
    const std::string help = is_long ? fmt::format("{}: {}", key.form, key.help) : std::string(key.help);
    if (key.type == options::ValueType::on_off) {
        description.add_options()(name.c_str(), help.c_str());
    } else {
        const std::string value(!is_long ? key.form : key.type == options::ValueType::word ? "WORD" : "VALUE");
        description.add_options()(name.c_str(), po::value<std::string>()->value_name(value), help.c_str());
    }
}

po::options_description described(const Command& command) {
    po::options_description all(help_width);
    for (const HelpSection& each : sections_of(command)) {
        po::options_description some(each.title, help_width);
        for (const Key* key : each.keys) describe(*key, some);
        all.add(some);
    }
    return all;
}

std::vector<po::option> parsed_options(const Command& command, const std::vector<std::string>& words) {
    const std::string see_help = fmt::format("See tapecam {} --help", command.name);
    try {
        // No abbreviations: a script's --saf must not change its meaning when an option is added.
        const int style = po::command_line_style::unix_style ^ po::command_line_style::allow_guessing;
        return po::command_line_parser(words).options(described(command)).style(style).run().options;
    } catch (const po::unknown_option& fault) {
        std::vector<std::string> names;
        for (const Key* key : keys_of(command)) names.push_back(fmt::format("--{}", key->name));
        throw Error({}, "unknown option " + excerpt(fault.get_option_name()),
                    fmt::format("The nearest is {}. {}", nearest_word(fault.get_option_name(), names), see_help));
    } catch (const po::error& fault) {
        throw Error({}, fault.what(), see_help);
    }
}

}  // namespace

std::string Arguments::required(std::string_view name) const {
    if (flags.has(name)) return flags.text(name);
    throw Error({}, fmt::format("--{} is missing", name), "Add it; --help shows an example");
}

HelpSection section(std::string title, std::initializer_list<options::Group> groups,
                    std::initializer_list<std::string_view> names) {
    HelpSection made{std::move(title)};
    for (const options::Group group : groups)
        for (const Key& key : options::all_keys())
            if (key.group == group && (names.size() == 0 || std::ranges::count(names, key.name) > 0))
                made.keys.push_back(&key);
    return made;
}

std::string help_text(const Command& command) {
    std::ostringstream listing;
    listing << described(command);
    return fmt::format("Usage: tapecam {} {}\n\n{}\n{}\nExample:\n  {}\n", command.name, command.usage, command.summary,
                       listing.str(), command.example);
}

Arguments parse_arguments(const Command& command, const std::vector<std::string>& words) {
    const std::vector<const Key*> keys = keys_of(command);
    const std::vector<po::option> parsed = parsed_options(command, words);
    Arguments arguments;
    if (std::ranges::count(parsed, "help", &po::option::string_key) > 0)
        return {.flags = arguments.flags.set("help", "true")};
    for (const po::option& option : parsed) {
        const std::string value = option.value.empty() ? "true" : option.value.front();
        if (option.string_key.empty()) {
            if (value.empty()) throw Error({}, "a file's name is empty", "Name a file");
            arguments.files.push_back(value);
            continue;
        }
        const Key& key = **std::ranges::find(keys, option.string_key, &Key::name);
        const Where where{"", "--" + option.string_key};
        if (arguments.flags.has(key.name) && !key.repeats)
            throw Error(where, "the option is given twice", "Give it once");
        if (value.empty() && key.name != "label")
            throw Error(where, "the value is empty", "Give one, or leave the option out");
        arguments.flags.add(options::parse_given(key, value, where));
    }
    const std::size_t count = arguments.files.size();
    if (count < command.minimum_files || count > command.maximum_files)
        throw Error(
            {},
            count < command.minimum_files ? "a file name is missing" : "unexpected " + excerpt(arguments.files.back()),
            fmt::format("Usage: tapecam {} {}", command.name, command.usage));
    return arguments;
}

}  // namespace tapecam::cli
