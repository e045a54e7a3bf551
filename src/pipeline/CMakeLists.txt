tapecam_module(pipeline USES options job import toolpath postprocessors dpm verify report COLD)
