# libsndfile is loaded when a recording is first used, so only its header is needed here.
find_path(SNDFILE_INCLUDE_DIR sndfile.h REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)

tapecam_module(dpm USES control PRIVATE Eigen3::Eigen Threads::Threads ${CMAKE_DL_LIBS})
target_include_directories(tapecam_dpm SYSTEM PRIVATE ${SNDFILE_INCLUDE_DIR})
