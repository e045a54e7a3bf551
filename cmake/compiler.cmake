# The language, the warnings and the sanitizers, the same for every target.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    # Without this, ccache passes over whatever uses a precompiled header.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
endif()

# Without fused multiply-add, a job gives the same tape on every processor.
add_compile_options(-Wall -Wextra -Wconversion -Werror -ffp-contract=off -fno-math-errno)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC 12 reports an impossible overlap inside std::string's operator+.
    add_compile_options(-Wno-restrict)
    # GCC collects its garbage less often, which is quicker and takes up to about 1 GB a unit.
    add_compile_options(--param=ggc-min-heapsize=700000)
else()
    # In Clang, -Wconversion also covers signs; GCC's meaning is the project's.
    add_compile_options(-Wno-sign-conversion)
endif()

if(TAPECAM_SANITIZE OR TAPECAM_FUZZ)
    add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
    add_compile_definitions(_GLIBCXX_ASSERTIONS)
    add_link_options(-fsanitize=address,undefined)
endif()
if(TAPECAM_FUZZ)
    add_compile_options(-fsanitize=fuzzer-no-link)
endif()
