tapecam_module(solid USES geometry PRIVATE ${CMAKE_DL_LIBS})

# The program finds the module by a path relative to its own, so an installation can be moved.
set(module_name solid-${PROJECT_VERSION})
set(module_folder ${CMAKE_INSTALL_LIBDIR}/tapecam)
cmake_path(ABSOLUTE_PATH module_folder BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE from_program)
cmake_path(RELATIVE_PATH from_program BASE_DIRECTORY ${CMAKE_INSTALL_FULL_BINDIR})
target_compile_definitions(tapecam_solid PRIVATE TAPECAM_MODULE_FOLDER="${from_program}"
                           TAPECAM_MODULE_NAME="${module_name}.so")

# The fuzzers are for our own parsers, and need no module.
if(TAPECAM_FUZZ)
    add_subdirectory(kernel EXCLUDE_FROM_ALL)
else()
    add_subdirectory(kernel)
    add_dependencies(tapecam_solid tapecam_solid_kernel)
endif()
