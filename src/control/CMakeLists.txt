tapecam_module(control USES machine tape)

# Each block passes through a dozen small functions in as many files: as one unit they are inlined into each other.
set_target_properties(tapecam_control PROPERTIES UNITY_BUILD ON)
target_compile_options(tapecam_control PRIVATE $<$<CONFIG:Release>:-O3>)
# A block is cleared and copied several times on its way, and x86's string instructions are slow to start.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
    target_compile_options(tapecam_control PRIVATE -mstringop-strategy=vector_loop)
endif()
