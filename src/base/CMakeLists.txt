find_package(tomlplusplus REQUIRED)
tapecam_module(base PRIVATE tomlplusplus::tomlplusplus Threads::Threads)
target_link_libraries(tapecam_base PUBLIC fmt::fmt)
