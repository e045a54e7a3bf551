// A ZIP archive in memory, read by minizip.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace tapecam::input {

/// For all that is read from one archive together.
inline constexpr std::size_t maximum_unpacked_bytes = std::size_t{512} << 20;

class Archive {
public:
    /// The bytes must outlive it. `file` is for messages.
    Archive(std::string_view bytes, std::string file);

    /// Nothing if there is no such entry. Letter case and a leading slash do not count. Throws for damage, and before
    /// it unpacks more than the limit.
    std::optional<std::string> read(std::string_view name);

private:
    struct Close {
        void operator()(void* archive) const;
    };

    [[noreturn]] void reject_damage() const;

    std::string_view bytes_;
    std::string file_;
    std::unique_ptr<void, Close> archive_;
    std::size_t unpacked_ = 0;
};

}  // namespace tapecam::input
