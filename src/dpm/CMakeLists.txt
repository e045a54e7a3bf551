find_package(Eigen3 REQUIRED NO_MODULE)
find_path(SNDFILE_INCLUDE_DIR sndfile.h REQUIRED)
find_library(SNDFILE_LIBRARY sndfile REQUIRED)

tapecam_module(dpm USES control PRIVATE Eigen3::Eigen Threads::Threads ${SNDFILE_LIBRARY})
target_include_directories(tapecam_dpm SYSTEM PRIVATE ${SNDFILE_INCLUDE_DIR})
