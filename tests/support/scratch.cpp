#include "support/scratch.hpp"

#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "base/error.hpp"
#include "support/places.hpp"

namespace tapecam::test {

double Outcome::number(const std::string& pointer) const {
    return nlohmann::json::parse(out).at(nlohmann::json::json_pointer(pointer)).get<double>();
}

std::string Outcome::text(const std::string& pointer) const {
    const nlohmann::json value = nlohmann::json::parse(out).at(nlohmann::json::json_pointer(pointer));
    return value.is_string() ? value.get<std::string>() : value.dump();
}

std::vector<std::string> Outcome::alarm_codes() const {
    const nlohmann::json json = nlohmann::json::parse(out);
    std::vector<std::string> codes;
    for (const nlohmann::json& alarm : json.at("alarms")) codes.push_back(alarm.at("code"));
    return codes;
}

Scratch::Scratch() : folder_(std::filesystem::temp_directory_path() / "tapecam-test-XXXXXX") {
    invariant(mkdtemp(folder_.data()) != nullptr, "a scratch folder can be made");
    std::filesystem::create_directory_symlink(source_path("examples"), path("examples"));
}

Scratch::~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
}

std::string Scratch::write(const std::string& name, std::string_view bytes) const {
    std::filesystem::create_directories(std::filesystem::path(path(name)).parent_path());
    std::ofstream(path(name), std::ios::binary) << bytes;
    return path(name);
}

std::string Scratch::read(const std::string& name) const {
    std::ostringstream bytes;
    bytes << std::ifstream(path(name), std::ios::binary).rdbuf();
    return bytes.str();
}

bool Scratch::exists(const std::string& name) const { return std::filesystem::exists(path(name)); }

Outcome Scratch::shell(const std::string& command) const {
    const std::string tools = std::filesystem::path(program_path()).parent_path();
    const std::string line =
        "cd '" + folder_ + "' && PATH='" + tools + "':$PATH && (" + command + "\n) </dev/null >.out 2>.err";
    const int status = std::system(line.c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read(".out"), read(".err")};
}

std::string error_of(const std::function<void()>& work) {
    try {
        work();
    } catch (const Error& error) {
        return error.what();
    }
    return "no error";
}

bool contains(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

}  // namespace tapecam::test
