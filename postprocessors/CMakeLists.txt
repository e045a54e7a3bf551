tapecam_module(postprocessors USES machine tape control toolpath_types)
