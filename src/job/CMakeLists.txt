tapecam_module(job USES geometry)
