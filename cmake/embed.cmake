# tapecam_embed(TARGET FUNCTION FILE...) builds text files into a target as
#     std::span<const tapecam::EmbeddedFile> FUNCTION();
function(tapecam_embed target function)
    set(entries "")
    foreach(path IN LISTS ARGN)
        cmake_path(ABSOLUTE_PATH path)
        cmake_path(GET path FILENAME name)
        file(READ ${path} text)
        string(APPEND entries "    {\"${name}\", R\"embedded(${text})embedded\"},\n")
        set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
    endforeach()
    set(source ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
    file(WRITE ${source}.new "#include \"base/embedded.hpp\"\n\nnamespace tapecam {\n"
         "std::span<const EmbeddedFile> ${function}() {\n  static constexpr EmbeddedFile files[] = {\n"
         "${entries}" "  };\n  return files;\n}\n}\n")
    file(COPY_FILE ${source}.new ${source} ONLY_IF_DIFFERENT)
    target_sources(${target} PRIVATE ${source})
endfunction()
