add_subdirectory(specification)
add_subdirectory(placement)
tapecam_module(job USES options job_specification job_placement)
