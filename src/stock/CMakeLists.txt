tapecam_module(stock USES geometry)
