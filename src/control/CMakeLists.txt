tapecam_module(control USES machine program tape)

# Each block passes through a dozen small functions in as many files. Inlined into each other as one unit, they replay
# a long program a quarter faster. The precompiled header was made with other options.
if(CMAKE_BUILD_TYPE STREQUAL "Release" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    set_target_properties(tapecam_control PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
    target_compile_options(tapecam_control PRIVATE -O3 --param=inline-unit-growth=200 --param=max-inline-insns-auto=300
                           --param=large-function-growth=1000)
    if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
        # A block is cleared and copied several times on its way, and the string instructions are slow to start.
        target_compile_options(tapecam_control PRIVATE -mstringop-strategy=vector_loop)
    endif()
endif()
