// The module's entry, and the fence around OpenCASCADE: it prints to standard output, throws exceptions of its own,
// and can crash on a damaged file.
#include <fcntl.h>
#include <unistd.h>

#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <OSD.hxx>
#include <Standard_ErrorHandler.hxx>
#include <Standard_Failure.hxx>
#include <csignal>
#include <cstdio>

#include "base/text.hpp"
#include "solid/kernel/shapes.hpp"
#include "solid/kernel_interface.hpp"

namespace tapecam::solid {
namespace {

/// While it lives, standard output is discarded and a crash becomes an exception.
class Fence {
public:
    Fence() {
        std::fflush(stdout);
        const int nowhere = ::open("/dev/null", O_WRONLY | O_CLOEXEC);
        if (nowhere >= 0) {
            dup2(nowhere, STDOUT_FILENO);
            close(nowhere);
        }
        for (std::size_t i = 0; i < signals.size(); ++i) sigaction(signals[i], nullptr, &actions_[i]);
        OSD::SetSignal(false);
        restore(signals_from_the_user);
    }
    ~Fence() {
        restore(signals.size());
        std::fflush(stdout);
        dup2(output_, STDOUT_FILENO);
        close(output_);
    }
    Fence(const Fence&) = delete;
    Fence& operator=(const Fence&) = delete;

private:
    static constexpr std::array signals{SIGHUP, SIGINT, SIGQUIT, SIGFPE, SIGILL, SIGBUS, SIGSYS, SIGSEGV};
    static constexpr std::size_t signals_from_the_user = 3;

    void restore(std::size_t count) const {
        for (std::size_t i = 0; i < count; ++i) sigaction(signals[i], &actions_[i], nullptr);
    }

    int output_ = dup(STDOUT_FILENO);
    std::array<struct sigaction, signals.size()> actions_{};
};

template <class Work>
auto fenced(const std::string& file, const char* doing, Work work) {
    const Fence fence;
    try {
        OCC_CATCH_SIGNALS
        return work();
    } catch (const Standard_Failure& failure) {
        throw Error({file},
                    std::string("OpenCASCADE failed while ") + doing + ": " + excerpt(failure.GetMessageString()),
                    "Export the model again, or use STL");
    }
}

class OpenSolid : public Solid {
public:
    OpenSolid(Body body, std::string file) : body_(std::move(body)), file_(std::move(file)) {}

    Facets facets(double error) override {
        return fenced(file_, "meshing it", [&] {
            faces_ = mesh_faces(body_.shape, error, file_);
            Facets facets = joined_facets(faces_);
            facets.mesh.units = body_.units;
            return facets;
        });
    }

    Terraces terraces(double error) override {
        // The triangles only tell floors from walls, so any that were made already will do.
        constexpr double coarse = 0.02;
        if (faces_.empty()) facets(coarse);
        return fenced(file_, "slicing it", [&] { return terraces_of(body_.shape, faces_, error, file_); });
    }

private:
    Body body_;
    std::string file_;
    std::vector<FaceMesh> faces_;
};

class OpenCascade : public Kernel {
public:
    OpenCascade() { Message::DefaultMessenger()->ChangePrinters().Clear(); }

    std::unique_ptr<Solid> open(const Source& source, Warnings& warnings) override {
        return std::make_unique<OpenSolid>(
            fenced(source.path, "reading it", [&] { return read_body(source, warnings); }), source.path);
    }

    std::string step_text(const std::string& file, const std::vector<SplineSurface>& surfaces,
                          const std::vector<SplineCurve>& curves) override {
        return fenced(file, "writing it", [&] { return splines_as_step(surfaces, curves); });
    }
};

}  // namespace
}  // namespace tapecam::solid

extern "C" __attribute__((visibility("default"))) tapecam::solid::Kernel* tapecam_solid_kernel() {
    static tapecam::solid::OpenCascade kernel;
    return &kernel;
}
