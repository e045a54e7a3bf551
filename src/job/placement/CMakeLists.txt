tapecam_module(job_placement AS job/placement USES job_specification)
