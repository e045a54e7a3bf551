# One program a parser: parser.cpp becomes build-fuzz/fuzzers/parser.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_custom_target(fuzzers)
foreach(source IN LISTS sources)
    cmake_path(GET source STEM parser)
    add_executable(fuzz_${parser} ${source})
    target_link_libraries(fuzz_${parser} PRIVATE tapecam_import tapecam_job tapecam_dpm)
    target_link_options(fuzz_${parser} PRIVATE -fsanitize=fuzzer)
    set_target_properties(fuzz_${parser} PROPERTIES OUTPUT_NAME ${parser}
                          RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/fuzzers)
    add_dependencies(fuzzers fuzz_${parser})
endforeach()
