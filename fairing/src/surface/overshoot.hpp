// Finds where a fit leaves the envelope of its points, and which of its coefficients to hold so that it does not.
#pragma once

#include "surface/adaptation.hpp"
#include "surface/envelope.hpp"

namespace fairing {

class OvershootSearch {
public:
    /// All three must outlive this.
    OvershootSearch(const SplineFit& fit, std::span<const Sampling> sampling, Envelope& envelope);

    /// The leaves that overshoot in the fit's present solution, and are too large for a step between two
    /// points.
    [[nodiscard]] std::vector<SplitRequest> splits() const;
    /// Pins those coefficients of overshooting leaves that lie outside the envelope. False if there is no new one.
    bool add_pins(std::vector<Pin>& pins);

private:
    /// The corners of a leaf, the middles of its sides, and its own.
    static constexpr std::size_t samples = 9;
    struct Watched {
        std::size_t leaf;
        std::array<HeightRange, samples> ranges;
    };

    struct Overshoot {
        std::size_t leaf;
        double margins;  ///< how far outside, in the envelope's margins
        bool above;
        bool below;
    };

    static LeafPlace sample_of(std::size_t leaf, std::size_t sample);
    [[nodiscard]] bool is_coarse(std::size_t leaf) const;
    [[nodiscard]] std::vector<Overshoot> overshoots() const;

    const SplineFit& fit_;
    std::span<const Sampling> sampling_;
    Envelope& envelope_;
    std::vector<Watched> watched_;
    std::vector<bool> pinned_;
};

}  // namespace fairing
