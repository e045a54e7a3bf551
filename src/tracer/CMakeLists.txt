tapecam_module(tracer USES geometry)
