// Work on all cores. Callers write each item's result to its own place, so output never depends on the thread count.
#pragma once

#include <cstddef>
#include <functional>

namespace tapecam {

/// The number of cores, or the value of TAPECAM_THREADS.
std::size_t thread_count();

/// Calls `work` once for each index below `count`, in any order. Make each item worth some microseconds at least.
/// If items throw, the exception of the lowest index is rethrown.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work);

}  // namespace tapecam
