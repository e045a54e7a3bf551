#include "base/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "base/text.hpp"

namespace tapecam {

std::size_t thread_count() {
    const char* asked = std::getenv("TAPECAM_THREADS");
    const double count = parse_number(asked != nullptr ? asked : "").value_or(std::thread::hardware_concurrency());
    return static_cast<std::size_t>(std::clamp(count, 1.0, 256.0));
}

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work) {
    std::atomic<std::size_t> next{0};
    std::mutex guard;
    std::exception_ptr failure;
    std::size_t failed_at = count;
    const auto take_items = [&] {
        for (std::size_t index = next++; index < count; index = next++) {
            try {
                work(index);
            } catch (...) {
                next = count;
                const std::scoped_lock lock(guard);
                if (index < failed_at) failure = std::current_exception();
                failed_at = std::min(failed_at, index);
            }
        }
    };
    {
        std::vector<std::jthread> others;
        try {
            while (count > 1 && others.size() + 1 < std::min(count, thread_count())) others.emplace_back(take_items);
        } catch (const std::system_error&) {
            // The threads that did start, and this one, share the work.
        }
        take_items();
    }
    if (failure) std::rethrow_exception(failure);
}

}  // namespace tapecam
