// libsndfile parses the container, and random bytes hold no tone. So the input is a score instead: a byte of choices,
// then three bytes for each tenth of a second that say how the tracks move, swell and fail. It is played from memory.
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cstdint>
#include <string>

#include "dpm/playback.hpp"
#include "machine/machine_file.hpp"

namespace {

using namespace tapecam;

constexpr int fuzzed_rate = 3200;
constexpr std::size_t maximum_bars = 40;

struct Voice {
    double level = 0.4;
    double phase = 0;
    double drift = 0;  ///< cycles a frame, beside the carrier's
};

void follow_score(std::array<Voice, dpm::track_count>& voices, const std::uint8_t* bar) {
    Voice& voice = voices[bar[0] % voices.size()];
    const double amount = static_cast<std::int8_t>(bar[2]) / 128.0;
    if (bar[1] % 4 == 0) voice.drift = amount * amount * amount / 100;
    if (bar[1] % 4 == 1) voice.level = amount;
    if (bar[1] % 4 == 2) voice.phase += amount * amount * amount;
}

/// As a Sun audio file, whose header is the simplest: big-endian, 16 bits, of unknown length.
std::string sound_of_score(const std::uint8_t* score, std::size_t bars, double carrier, bool two_machines) {
    std::string sound(".snd\0\0\0\x18\xFF\xFF\xFF\xFF\0\0\0\x03\0\0\x0C\x80\0\0\0\x07", 24);
    std::array<Voice, dpm::track_count> voices;
    for (std::size_t track = 4; track < voices.size() && !two_machines; ++track) voices[track].level = 0;
    for (std::size_t bar = 0; bar < bars; ++bar) {
        follow_score(voices, score + 3 * bar);
        for (int frame = 0; frame < fuzzed_rate / 10; ++frame) {
            for (Voice& voice : voices) {
                const auto sample = static_cast<int>(32767 * voice.level * std::sin(2 * pi * voice.phase));
                sound += {static_cast<char>(sample >> 8), static_cast<char>(sample)};
                voice.phase += carrier / fuzzed_rate + voice.drift;
            }
        }
    }
    return sound;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const std::array machines{machine::load("hidam-402"), machine::load("hidam-tdm"),
                                     machine::load("hidam-tdm", {"interpolator.kind=dda"})};
    static const int memory = memfd_create("recording", 0);
    if (size == 0) return 0;
    const machine::Machine& machine = machines[data[0] % machines.size()];
    const bool two_machines = (data[0] & 0x80) != 0;
    const std::string sound =
        sound_of_score(data + 1, std::min(maximum_bars, (size - 1) / 3), machine.phase->carrier, two_machines);
    if (ftruncate(memory, 0) != 0 || pwrite(memory, sound.data(), sound.size(), 0) != std::ssize(sound)) return 0;
    try {
        const dpm::Playback playback =
            dpm::play({"/proc/self/fd/" + std::to_string(memory)}, machine, {.two_machines = two_machines});
        control::MotionSink nobody;
        dpm::motion_of(playback, machine, {})(nobody);
        dpm::parse_tracks({reinterpret_cast<const char*>(data), size});
    } catch (const Error&) {
        return 0;
    }
    return 0;
}
