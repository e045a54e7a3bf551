# The fairing library. It builds as part of tapecam or alone (cmake -S fairing), and installs a package:
#     find_package(fairing REQUIRED)
#     target_link_libraries(yours PRIVATE fairing::fairing)
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
    cmake_minimum_required(VERSION 3.25)
    project(fairing VERSION 0.1.0 LANGUAGES CXX)
endif()

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(tapecam_fairing STATIC ${sources})
add_library(fairing::fairing ALIAS tapecam_fairing)
set_target_properties(tapecam_fairing PROPERTIES EXPORT_NAME fairing POSITION_INDEPENDENT_CODE ON)
target_compile_features(tapecam_fairing PUBLIC cxx_std_20)
target_include_directories(tapecam_fairing PRIVATE src PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# Eigen is compiled in, so users of the installed library do not need it.
target_link_libraries(tapecam_fairing PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
target_compile_definitions(tapecam_fairing PRIVATE EIGEN_MPL2_ONLY EIGEN_NO_CPUID)
if(COMMAND tapecam_compile_by_folder)
    tapecam_compile_by_folder(tapecam_fairing)
endif()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/fairing)
write_basic_package_version_file(fairingConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(TARGETS tapecam_fairing EXPORT fairing)
install(DIRECTORY include/fairing TYPE INCLUDE)
install(EXPORT fairing NAMESPACE fairing:: FILE fairingConfig.cmake DESTINATION ${package_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/fairingConfigVersion.cmake DESTINATION ${package_folder})
