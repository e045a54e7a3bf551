#include "report/json.hpp"

#include <nlohmann/json.hpp>

namespace tapecam::report {

struct Json::Value {
    nlohmann::ordered_json json;
};

Json::Json() : value_(std::make_unique<Value>()) {}
Json::Json(bool value) : Json() { value_->json = value; }
Json::Json(double value) : Json() { value_->json = std::round(value * 1e6) / 1e6 + 0.0; }
Json::Json(long long value) : Json() { value_->json = value; }
Json::Json(std::string_view value) : Json() { value_->json = value; }
Json::Json(Vec2 point) : Json() { add(point.x).add(point.y); }
Json::Json(Vec3 point) : Json() { add(point.x).add(point.y).add(point.z); }
Json::Json(const Box3& box) : Json(box.low) { add(box.high.x).add(box.high.y).add(box.high.z); }
Json::Json(Json&& other) noexcept = default;
Json& Json::operator=(Json&& other) noexcept = default;
Json::~Json() = default;

Json Json::list() {
    Json made;
    made.value_->json = nlohmann::ordered_json::array();
    return made;
}

Json& Json::set(std::string_view key, Json value) {
    value_->json[std::string(key)] = std::move(value.value_->json);
    return *this;
}

Json& Json::add(Json value) {
    value_->json.push_back(std::move(value.value_->json));
    return *this;
}

std::string Json::text() const {
    // Only ASCII, so that no text of a user's can steer a terminal.
    return value_->json.dump(-1, ' ', true, nlohmann::json::error_handler_t::replace);
}

}  // namespace tapecam::report
