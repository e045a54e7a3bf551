add_subdirectory(specification)
tapecam_module(job USES options job_specification COLD)
