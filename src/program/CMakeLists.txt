tapecam_module(program USES base)
