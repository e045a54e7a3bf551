// How long work says how far it is.
#pragma once

#include <functional>
#include <string_view>
#include <utility>

namespace tapecam {

/// Called with what is being done and the fraction of it that is finished, from 0 to 1, by any thread and as often as
/// is handy. The default tells nobody.
class Progress {
public:
    using Listener = std::function<void(std::string_view task, double fraction)>;

    Progress() = default;
    explicit Progress(Listener listener) : listener_(std::move(listener)) {}

    void operator()(std::string_view task, double fraction) const {
        if (listener_) listener_(task, fraction);
    }

private:
    Listener listener_;
};

}  // namespace tapecam
