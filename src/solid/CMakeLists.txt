tapecam_module(solid USES geometry)
