# The report's page is written in real HTML, CSS and script files, and built into the program.
find_package(ZLIB REQUIRED)
target_link_libraries(tapecam_report PRIVATE ZLIB::ZLIB)
file(GLOB page_files CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/page/*)
tapecam_embed(tapecam_report report_page_files ${page_files})
