tapecam_module(verify USES control geometry job)
