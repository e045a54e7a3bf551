// Runs the commands of the README and the docs: each line that starts with "$ " in a console block.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>

#include "base/files.hpp"
#include "base/text.hpp"
#include "options/table.hpp"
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

TEST(ManualTables, ExplainEveryCodeOfAFindingAndEveryKeyOfAJobFile) {
    const std::string codes =
        read_file(test::source_path("docs/findings.md")) + read_file(test::source_path("docs/verifier.md"));
    for (std::size_t code = 0; code < code_count; ++code) {
        const std::string_view name = name_of(static_cast<Code>(code));
        EXPECT_TRUE(test::contains(codes, fmt::format("`{}`", name))) << name;
    }
    const std::string keys = read_file(test::source_path("docs/job-files.md"));
    for (const options::Key& key : options::all_keys())
        EXPECT_TRUE(!key.is_in_job_files() || test::contains(keys, fmt::format("`{}`", key.name))) << key.name;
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
