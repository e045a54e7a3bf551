tapecam_module(geometry USES base)
