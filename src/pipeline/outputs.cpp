#include "pipeline/outputs.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/text.hpp"

namespace tapecam::pipeline {

Outputs::Outputs(const std::vector<std::string>& inputs, const std::vector<std::string>& more_inputs) {
    for (const std::string& input : inputs) protect(input);
    for (const std::string& input : more_inputs) protect(input);
}

void Outputs::protect(const std::string& input) {
    if (input.empty()) return;
    if (input == standard_stream && std::ranges::count(inputs_, input) > 0)
        throw Error({input}, "it is named for two inputs", "Give a file's name for one of them");
    for (const OutputFile& file : files_) require_different_files(input, file.path());
    inputs_.push_back(input);
}

OutputFile* Outputs::open(const std::string& path, const std::string& option) {
    if (path.empty()) return nullptr;
    for (const std::string& input : inputs_) require_different_files(input, path);
    for (const OutputFile& file : files_)
        if (is_same_output(file.path(), path))
            throw Error({"", option}, excerpt(path) + " is already used by this command", "Choose another name");
    return &files_.emplace_back(path);
}

void Outputs::discard(const OutputFile* file) {
    files_.remove_if([&](const OutputFile& each) { return &each == file; });
}

void Outputs::keep() {
    // What can still fail goes first: a full disk shows on closing, and a stream may refuse its bytes.
    for (OutputFile& file : files_) file.close();
    for (const bool streams : {true, false})
        for (OutputFile& file : files_)
            if (file.is_stream() == streams) file.keep();
    files_.clear();
}

}  // namespace tapecam::pipeline
