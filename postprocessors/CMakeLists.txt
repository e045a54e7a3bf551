tapecam_module(postprocessors USES machine tape control program)
