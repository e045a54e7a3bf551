tapecam_module(toolpath_types AS toolpath/types USES base)
