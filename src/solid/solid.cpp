#include "solid/solid.hpp"

#include <dlfcn.h>
#include <unistd.h>

#include <climits>

#include "base/files.hpp"
#include "base/output_file.hpp"
#include "solid/kernel_interface.hpp"

namespace tapecam::solid {
namespace {

std::string program_folder() {
    std::string path(PATH_MAX, '\0');
    path.resize(static_cast<std::size_t>(std::max<ssize_t>(0, readlink("/proc/self/exe", path.data(), path.size()))));
    return path.substr(0, path.rfind('/') + 1);
}

Kernel& load_kernel(const std::string& file) {
    const std::string program = program_folder();
    // Installed; in the build folder; and from a test or a benchmark, one folder further down.
    for (const char* folder : {TAPECAM_MODULE_FOLDER, "modules", "../modules"}) {
        const std::string path = program + folder + "/" TAPECAM_MODULE_NAME;
        if (program.empty() || access(path.c_str(), F_OK) != 0) continue;
        void* const module = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
        void* const entry = module != nullptr ? dlsym(module, "tapecam_solid_kernel") : nullptr;
        if (entry != nullptr) return *reinterpret_cast<KernelEntry>(entry)();
        throw Error({file}, std::string("the module for STEP and IGES does not load: ") + dlerror(),
                    "Install OpenCASCADE's libraries, or use STL");
    }
    throw Error({file},
                "the module for STEP and IGES is not at " + program + TAPECAM_MODULE_FOLDER "/" TAPECAM_MODULE_NAME,
                "Install tapecam whole, or use STL");
}

Kernel& kernel_for(const std::string& file) {
    static Kernel& kernel = load_kernel(file);
    return kernel;
}

void write_splines(OutputFile& output, const std::vector<SplineSurface>& surfaces,
                   const std::vector<SplineCurve>& curves) {
    output.write(kernel_for(output.path()).step_text(output.path(), surfaces, curves));
}

}  // namespace

std::unique_ptr<Solid> open(const Source& source, Findings& findings) {
    read_head(source.path, 1);  // for the error about a missing or empty file
    Source seekable = source;
    seekable.seekable_path = seekable_path(source.path);
    return kernel_for(source.path).open(seekable, findings);
}

void write_step(OutputFile& output, const SplineSurface& surface) { write_splines(output, {surface}, {}); }

void write_step(OutputFile& output, const std::vector<SplineCurve>& curves) { write_splines(output, {}, curves); }

}  // namespace tapecam::solid
