tapecam_module(control USES machine program tape)

# Each block passes through a dozen small functions in as many files. Inlined into each other as one unit, they replay
# a long program a quarter faster.
if(CMAKE_BUILD_TYPE STREQUAL "Release" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    target_compile_options(tapecam_control PRIVATE -O3 --param=inline-unit-growth=200 --param=max-inline-insns-auto=300
                           --param=large-function-growth=1000)
endif()
