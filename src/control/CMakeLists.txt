tapecam_module(control USES machine tape)
