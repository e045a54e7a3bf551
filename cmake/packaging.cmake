install(TARGETS tapecam)
