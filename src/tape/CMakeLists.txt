tapecam_module(tape USES base)
