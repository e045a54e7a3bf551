#include "dpm/recorder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "base/files.hpp"
#include "base/output_file.hpp"
#include "dpm/record/read_back.hpp"
#include "dpm/record/reels.hpp"
#include "dpm/record/synthesiser.hpp"
#include "dpm/sound_file.hpp"

namespace tapecam::dpm {
namespace {

constexpr int default_rate = 16000;
constexpr std::int64_t frames_a_write = 16384;

int chosen_rate(const RecordOptions& options, const machine::PhaseOutput& phase) {
    const int minimum = static_cast<int>(std::ceil(fewest_samples_a_cycle * phase.carrier));
    const int clock = static_cast<int>(std::min<double>(phase.clock, highest_rate));
    const int rate = options.rate.value_or(std::max(minimum, options.wave == Wave::square ? clock : default_rate));
    if (rate < minimum || rate > highest_rate)
        throw Error({"", "--rate"}, fmt::format("{} Hz cannot carry a {} Hz reference", rate, phase.carrier),
                    fmt::format("Choose a rate from {} to {}", minimum, highest_rate));
    return rate;
}

std::string reel_path(const std::string& path, std::size_t reel) {
    if (reel == 0) return path;
    if (is_standard_output(path))
        throw Error({output_name(path)}, "the recording needs several reels", "Name a file, or give a longer --reel");
    const std::size_t stem = path.size() - extension_of(path).size();
    return fmt::format("{}-reel{}{}", path.substr(0, stem), reel + 1, path.substr(stem));
}

/// Two machines never retract together, so their recording is not split.
ReelPlan plan_for(const std::vector<control::Motion>& motions, Seconds reel) {
    if (motions.size() == 1) return plan_reels(motions[0], reel);
    ReelPlan both{.ends = {Seconds()}};
    for (std::size_t index = 0; index < motions.size(); ++index) {
        ReelPlan plan = plan_reels(motions[index], Seconds(infinity));
        for (Finding& alarm : plan.alarms) alarm.message.insert(0, fmt::format("tape {}: ", index + 1));
        both.alarms.insert(both.alarms.end(), plan.alarms.begin(), plan.alarms.end());
        both.ends[0] = std::max(both.ends[0], plan.ends.back());
        both.uses_functions |= plan.uses_functions;
    }
    return both;
}

void require_within_limits(const ReelPlan& plan, const std::string& path) {
    if (plan.ends.back() + rest * 2 > longest_recording)
        throw Error({path},
                    fmt::format("the job lasts {:.0f} hours, over the limit of {:.0f} for a recording",
                                plan.ends.back().value / 3600, longest_recording.value / 3600),
                    "Split the job or raise its feed", Failure::refusal);
    if (plan.ends.size() > maximum_reels)
        throw Error({path},
                    fmt::format("the job needs {} reels, over the limit of {}", plan.ends.size(), maximum_reels),
                    "Choose longer reels with --reel", Failure::refusal);
}

void write_reels(const std::vector<control::Motion>& motions, const machine::Machine& machine, const ReelPlan& plan,
                 const RecordOptions& options, const std::deque<OutputFile>& files, const Progress& progress) {
    std::deque<StepStream> streams;
    std::vector<StepStream*> sources;
    sources.reserve(motions.size());
    for (const control::Motion& motion : motions)
        sources.push_back(&streams.emplace_back(motion, StepOptions{machine.pulse, rest, plan.blocks_before_change}));
    Synthesiser synthesiser(sources, *machine.phase, *options.rate, options.wave, options.worn);
    std::vector<std::int16_t> samples;
    for (std::size_t reel = 0; reel < files.size(); ++reel) {
        const Seconds start = reel > 0 ? plan.ends[reel - 1] : Seconds();
        SoundLayout layout{*options.rate, track_count, synthesiser.load_reel(start, plan.ends[reel])};
        if (files.size() > 1) layout.comment = reel_label(reel + 1, files.size());
        SoundWriter writer(files[reel].temporary_path(), files[reel].path(), layout);
        for (std::int64_t frame = 0; frame < layout.frames; frame += frames_a_write) {
            samples.resize(static_cast<std::size_t>(std::min(frames_a_write, layout.frames - frame)) * track_count);
            synthesiser.render(samples);
            writer.write(samples);
            const double fraction = static_cast<double>(frame) / static_cast<double>(layout.frames);
            progress("recording", (static_cast<double>(reel) + fraction) / static_cast<double>(files.size()));
        }
        writer.close();
    }
}

Quality read_back(const std::vector<control::Motion>& motions, const machine::Machine& machine,
                  const std::deque<OutputFile>& files, const Progress& progress) {
    std::vector<std::string> paths;
    paths.reserve(files.size());
    for (const OutputFile& file : files) paths.push_back(file.temporary_path());
    const bool two_machines = motions.size() > 1;
    Quality worst;
    for (std::size_t index = 0; index < motions.size(); ++index) {
        const Playback playback = play(paths, machine, {.two_machines = two_machines, .machine = index}, progress);
        if (const auto found = difference(motions[index], playback, machine, two_machines))
            throw Error({files[0].path()}, "the recording does not read back as the tape: " + *found,
                        "Choose a higher --rate or a lower feed", Failure::refusal);
        if (index == 0 || playback.quality.uncertainty > worst.uncertainty) worst = playback.quality;
    }
    return worst;
}

}  // namespace

Recorded record(const std::vector<control::Motion>& motions, const machine::Machine& machine, const std::string& path,
                const RecordOptions& options, const Progress& progress) {
    const machine::PhaseOutput& phase = phase_output(machine);
    const auto maximum_motions = static_cast<std::size_t>(std::clamp(machine.machines_at_once, 1, 2));
    if (motions.empty() || motions.size() > maximum_motions)
        throw Error({},
                    fmt::format("{} runs {} at a time", machine.name, maximum_motions > 1 ? "two tapes" : "one tape"),
                    "Record each tape by itself");
    if (!names_a_recording(path) && !is_standard_output(path))
        throw Error({path}, "this is no name for a recording", "End it with .wav or .flac");
    RecordOptions settled = options;
    settled.rate = chosen_rate(options, phase);
    const Seconds reel = options.reel.value_or(phase.reel);

    const ReelPlan plan = plan_for(motions, reel);
    Recorded recorded{.findings = plan.alarms, .rate = *settled.rate};
    if (!plan.alarms.empty()) return recorded;
    require_within_limits(plan, path);

    std::deque<OutputFile> files;
    for (std::size_t index = 0; index < plan.ends.size(); ++index) {
        const Seconds length = plan.ends[index] - (index > 0 ? plan.ends[index - 1] : Seconds()) + rest * 2;
        recorded.reels.push_back({files.emplace_back(reel_path(path, index)).path(), length});
        if (length > reel)
            recorded.findings.push_back(caution(
                Code::reel, "",
                fmt::format("{} lasts {:.1f} min, longer than a reel of {:.1f} min, because it has no safe retract at "
                            "which to split it sooner",
                            files.back().path(), length.value / 60, reel.value / 60)));
    }
    if (motions.size() > 1 && plan.uses_functions)
        recorded.findings.push_back(note(
            Code::tracks, "",
            "two machines leave no tracks for functions: spindle and coolant are not recorded, and a stop is only a "
            "rest of one second"));
    if (options.strict && !with_severity(recorded.findings, Severity::caution).empty()) {
        recorded.reels.clear();
        return recorded;
    }
    write_reels(motions, machine, plan, settled, files, progress);
    recorded.read_back = read_back(motions, machine, files, progress);
    for (OutputFile& file : files) file.keep();
    return recorded;
}

bool names_a_recording(const std::string& path) {
    return extension_of(path) == ".wav" || extension_of(path) == ".flac";
}

}  // namespace tapecam::dpm
