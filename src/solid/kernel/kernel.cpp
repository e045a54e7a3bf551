// The module's entry, and the guard around OpenCASCADE: it prints to standard output, throws exceptions of its own,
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
class KernelGuard {
public:
    KernelGuard() {
        std::fflush(stdout);
        const int nowhere = ::open("/dev/null", O_WRONLY | O_CLOEXEC);
        if (nowhere >= 0) {
            dup2(nowhere, STDOUT_FILENO);
            close(nowhere);
        }
        for (std::size_t i = 0; i < signals.size(); ++i) sigaction(signals[i], nullptr, &actions_[i]);
        OSD::SetSignal(false);
        restore(signals_from_the_user);
        use_spare_stack();
    }
    ~KernelGuard() {
        restore(signals.size());
        sigaltstack(&default_stack_, nullptr);
        std::fflush(stdout);
        dup2(output_, STDOUT_FILENO);
        close(output_);
    }
    KernelGuard(const KernelGuard&) = delete;
    KernelGuard& operator=(const KernelGuard&) = delete;

private:
    static constexpr std::array signals{SIGHUP, SIGINT, SIGQUIT, SIGFPE, SIGILL, SIGBUS, SIGSYS, SIGSEGV};
    static constexpr std::size_t signals_from_the_user = 3;

    void restore(std::size_t count) const {
        for (std::size_t i = 0; i < count; ++i) sigaction(signals[i], &actions_[i], nullptr);
    }

    /// An item that refers to itself makes the translator overflow its stack, which leaves the handler none to run on.
    void use_spare_stack() {
        stack_t spare{};
        spare.ss_sp = spare_stack_.data();
        spare.ss_size = spare_stack_.size();
        sigaltstack(&spare, &default_stack_);
        struct sigaction action {};
        sigaction(SIGSEGV, nullptr, &action);
        action.sa_flags |= SA_ONSTACK;
        sigaction(SIGSEGV, &action, nullptr);
    }

    static constexpr std::size_t spare_stack_size = 1 << 18;

    std::vector<char> spare_stack_ = std::vector<char>(spare_stack_size);
    stack_t default_stack_{};
    int output_ = dup(STDOUT_FILENO);
    std::array<struct sigaction, signals.size()> actions_{};
};

template <class Work>
auto guarded(const std::string& file, const char* doing, Work work) {
    const KernelGuard guard;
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
        return guarded(file_, "meshing it", [&] {
            faces_ = mesh_faces(body_.shape, error, file_);
            Facets facets = joined_facets(faces_);
            facets.mesh.units = body_.units;
            return facets;
        });
    }

    ZLevels z_levels(double error) override {
        // The triangles only tell floors from walls, so any that were made already will do.
        constexpr double coarse = 0.02;
        if (faces_.empty()) facets(coarse);
        return guarded(file_, "slicing it", [&] { return z_levels_of(body_.shape, faces_, error, file_); });
    }

private:
    Body body_;
    std::string file_;
    std::vector<FaceMesh> faces_;
};

class OpenCascade : public Kernel {
public:
    OpenCascade() { Message::DefaultMessenger()->ChangePrinters().Clear(); }

    std::unique_ptr<Solid> open(const Source& source, Findings& findings) override {
        return std::make_unique<OpenSolid>(
            guarded(source.path, "reading it", [&] { return read_body(source, findings); }), source.path);
    }

    std::string step_text(const std::string& file, const std::vector<SplineSurface>& surfaces,
                          const std::vector<SplineCurve>& curves) override {
        return guarded(file, "writing it", [&] { return splines_as_step(surfaces, curves); });
    }
};

}  // namespace
}  // namespace tapecam::solid

extern "C" __attribute__((visibility("default"))) tapecam::solid::Kernel* tapecam_solid_kernel() {
    static tapecam::solid::OpenCascade kernel;
    return &kernel;
}
