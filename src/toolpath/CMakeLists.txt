add_subdirectory(types)
tapecam_module(toolpath USES toolpath_types geometry job fairing)
