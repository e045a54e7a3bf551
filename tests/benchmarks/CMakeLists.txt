find_package(benchmark REQUIRED)

# One program a stage: stage.cpp becomes build/benchmarks/stage.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_custom_target(benchmarks)
foreach(source IN LISTS sources)
    cmake_path(GET source STEM stage)
    add_executable(benchmark_${stage} ${source})
    target_link_libraries(benchmark_${stage} PRIVATE tapecam_import tapecam_toolpath tapecam_postprocessors
                          tapecam_report benchmark::benchmark_main)
    set_target_properties(benchmark_${stage} PROPERTIES OUTPUT_NAME ${stage}
                          RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/benchmarks)
    add_dependencies(benchmarks benchmark_${stage})
endforeach()
