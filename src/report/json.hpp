// A JSON value that is only built and printed. It keeps the JSON library's heavy header out of ours.
#pragma once

#include <concepts>
#include <memory>
#include <string>
#include <string_view>

#include "base/vector.hpp"

namespace tapecam::report {

class Json {
public:
    Json();  ///< null, until the first `set` or `add`
    Json(bool value);
    Json(double value);  ///< rounded to six decimals
    Json(long long value);
    template <std::integral Whole>
    Json(Whole value) : Json(static_cast<long long>(value)) {}
    Json(std::string_view value);
    Json(const std::string& value) : Json(std::string_view(value)) {}
    Json(const char* value) : Json(std::string_view(value)) {}
    Json(Vec2 point);
    Json(Vec3 point);
    Json(const Box3& box);  ///< the low corner's three numbers, then the high corner's
    Json(Json&& other) noexcept;
    Json& operator=(Json&& other) noexcept;
    ~Json();

    static Json list();

    /// Keys keep the order in which they were set.
    Json& set(std::string_view key, Json value);
    Json& add(Json value);

    /// One line, with any bytes that are not UTF-8 replaced.
    [[nodiscard]] std::string text() const;

private:
    struct Value;
    std::unique_ptr<Value> value_;
};

}  // namespace tapecam::report
