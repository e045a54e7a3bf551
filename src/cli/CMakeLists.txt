set(Boost_USE_STATIC_LIBS ON)
find_package(Boost REQUIRED COMPONENTS program_options)

tapecam_sources(sources)
add_executable(tapecam ${sources})
tapecam_compile_by_folder(tapecam)
target_include_directories(tapecam PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(tapecam PRIVATE TAPECAM_VERSION="${PROJECT_VERSION}")
target_link_libraries(tapecam PRIVATE tapecam_import tapecam_tracer tapecam_toolpath tapecam_postprocessors tapecam_report
                      Boost::program_options)
set_target_properties(tapecam PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
