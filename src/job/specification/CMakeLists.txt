tapecam_module(job_specification AS job/specification USES geometry stock)
