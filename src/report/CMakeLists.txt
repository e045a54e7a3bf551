find_package(nlohmann_json REQUIRED)
tapecam_module(report USES verify job dpm PRIVATE nlohmann_json::nlohmann_json)
target_compile_options(tapecam_report PRIVATE $<$<CONFIG:Release>:-O1>)
include(html/html.cmake)
