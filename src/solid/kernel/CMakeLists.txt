# OpenCASCADE's own package file asks for all of its components, viewers included, so its libraries are found by name.
find_path(OCCT_INCLUDE_DIR Standard_Version.hxx PATH_SUFFIXES opencascade REQUIRED)
foreach(toolkit IN ITEMS ernel Math G2d G3d GeomBase BRep GeomAlgo TopAlgo BO Mesh ShHealing XSBase STEPBase STEP IGES)
    find_library(OCCT_TK${toolkit} TK${toolkit} REQUIRED)
    list(APPEND toolkits ${OCCT_TK${toolkit}})
endforeach()

find_package(Boost REQUIRED)

tapecam_sources(sources)
add_library(tapecam_solid_kernel MODULE ${sources})
target_include_directories(tapecam_solid_kernel PRIVATE ${PROJECT_BINARY_DIR}/include/solid)
target_include_directories(tapecam_solid_kernel SYSTEM PRIVATE ${OCCT_INCLUDE_DIR})
target_compile_definitions(tapecam_solid_kernel PRIVATE OCC_CONVERT_SIGNALS)
target_link_libraries(tapecam_solid_kernel PRIVATE tapecam_geometry Boost::headers ${toolkits})
tapecam_compile(tapecam_solid_kernel)
target_compile_options(tapecam_solid_kernel PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(tapecam_solid_kernel PROPERTIES PREFIX "" OUTPUT_NAME ${module_name}
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/modules)
install(TARGETS tapecam_solid_kernel LIBRARY DESTINATION ${module_folder})
