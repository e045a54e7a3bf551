// The values that a user gave for keys, as flags or in a job file. Each is checked when it is added, and remembers
// where it was written so that a later objection can point there.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "job/options/keys.hpp"

namespace tapecam::job {

struct Given {
    const Key* key = nullptr;
    std::string text{};
    std::vector<double> numbers{};  ///< lengths in millimetres; for a word, its place among the choices
    Where where{};                  ///< with no file for a flag

    /// `cause` continues a sentence that starts with the key and its value.
    [[noreturn]] void reject(const std::string& cause, const std::string& remedy) const;
};

/// Throws if the text is not a value of this key.
Given parse_given(const Key& key, std::string text, Where where);

class Choices {
public:
    void add(Given given) { values_.push_back(std::move(given)); }
    void remove(std::string_view name);
    /// Takes every value of `stronger` in place of its own for that key, and for the key that says the same thing
    /// in another way: a stepover displaces a scallop.
    void override_with(const Choices& stronger);

    [[nodiscard]] const std::vector<Given>& values() const { return values_; }
    [[nodiscard]] const Given* find(std::string_view name) const;
    [[nodiscard]] bool has(std::string_view name) const { return find(name) != nullptr; }
    [[nodiscard]] std::optional<double> number(std::string_view name) const;
    [[nodiscard]] std::vector<std::string> texts(std::string_view name) const;

    template <class Enumeration>
    [[nodiscard]] Enumeration word(std::string_view name, Enumeration otherwise) const {
        const std::optional<double> place = number(name);
        return place ? static_cast<Enumeration>(static_cast<int>(*place)) : otherwise;
    }

private:
    std::vector<Given> values_;
};

}  // namespace tapecam::job
