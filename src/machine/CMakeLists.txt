tapecam_module(machine USES base)
