tapecam_module(verify USES control geometry job_specification job_placement)
