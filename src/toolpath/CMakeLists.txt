tapecam_module(toolpath USES program geometry job fairing)
