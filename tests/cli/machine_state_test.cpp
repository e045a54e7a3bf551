// The posts must leave every control in a state that the verifier has nothing to say against.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "machine/machine_file.hpp"
#include "support/scratch.hpp"

namespace tapecam {
namespace {

TEST(Posts, RaiseNoCautionOnAnyMachine) {
    const test::Scratch scratch;
    // No G43, no speed, blending without a limit, and an opening rapid in three axes.
    scratch.write("holes.ngc", "G21 G64\nT1 M6\nM3\nG0 X10 Y10 Z5\nG98 G81 X10 R1 Z-3 F100\nX20\nG80\nM2\n");
    scratch.write("holes.csv", "10,10\n20,10\n");
    for (const std::string& name : machine::built_in_names()) {
        if (!machine::load(name).axes[1]) continue;
        for (const std::string input : {"holes.ngc", "holes.csv --op drill --tool 5 --depth 3"}) {
            const test::Outcome outcome =
                scratch.tapecam(fmt::format("convert {} --strict -o out.tape -m {}", input, name));
            EXPECT_EQ(outcome.status, 0) << name << ", " << input << ": " << outcome.err;
        }
    }
}

}  // namespace
}  // namespace tapecam
