tapecam_module(dpm USES control)
