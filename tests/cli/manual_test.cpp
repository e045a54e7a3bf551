// Runs the commands of the README and the docs: each line that starts with "$ " in a console block.
#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>

#include "base/files.hpp"
#include "base/text.hpp"
#include "support/places.hpp"
#include "support/scratch.hpp"

namespace tapecam::cli {
namespace {

std::vector<std::string> commands_on(const std::string& page) {
    const std::string text = read_file(test::source_path(page));
    std::vector<std::string> commands;
    bool in_console = false;
    Lines lines(text);
    while (const auto line = lines.next()) {
        if (line->starts_with("```")) {
            in_console = *line == "```console";
        } else if (in_console && line->starts_with("$ ")) {
            commands.emplace_back(line->substr(2));
        } else if (in_console && !commands.empty() && commands.back().ends_with('\\')) {
            commands.back().append("\n").append(*line);
        }
    }
    return commands;
}

std::vector<std::string> pages_with_commands() {
    std::vector<std::string> pages{"README.md"};
    for (const auto& entry : std::filesystem::directory_iterator(test::source_path("docs")))
        if (entry.path().extension() == ".md") pages.push_back("docs/" + entry.path().filename().string());
    std::erase_if(pages, [](const std::string& page) { return commands_on(page).empty(); });
    std::ranges::sort(pages);
    return pages;
}

class Manual : public ::testing::TestWithParam<std::string> {};

TEST_P(Manual, CommandsWorkInPageOrder) {
    const test::Scratch folder;
    for (const std::string& command : commands_on(GetParam())) {
        const test::Outcome outcome = folder.shell(command);
        ASSERT_EQ(outcome.status, 0) << command << "\n" << outcome.out << outcome.err;
    }
}

INSTANTIATE_TEST_SUITE_P(Pages, Manual, ::testing::ValuesIn(pages_with_commands()));

}  // namespace
}  // namespace tapecam::cli
