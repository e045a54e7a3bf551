find_package(nlohmann_json REQUIRED)
tapecam_module(report USES verify job dpm PRIVATE nlohmann_json::nlohmann_json COLD)
include(html/html.cmake)
