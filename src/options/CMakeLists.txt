tapecam_module(options USES base COLD)
