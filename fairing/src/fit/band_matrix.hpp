// A symmetric band matrix, held as a row of dense panels so that its work is done by matrix products.
#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace fairing {

/// Filled, then factored, then inverted, all in place.
class BandMatrix {
public:
    /// No entry lies more than `band` from the diagonal.
    BandMatrix(std::size_t size, std::size_t band);

    void reset(double diagonal);
    /// The entry and its mirror image, which are one.
    double& at(std::size_t row, std::size_t column) { return values_[offset(row, column)]; }
    [[nodiscard]] double at(std::size_t row, std::size_t column) const { return values_[offset(row, column)]; }

    /// Cholesky's factorisation. False if the matrix is not positive definite.
    bool factor();
    /// Of the factored matrix.
    [[nodiscard]] std::vector<double> solve(std::vector<double> right) const;
    /// Turns the factor into those entries of the inverse that lie in the band, by Takahashi's recurrence.
    void invert();

private:
    [[nodiscard]] std::size_t offset(std::size_t row, std::size_t column) const {
        if (row < column) std::swap(row, column);
        return column_starts_[column] + row;
    }
    /// How many rows of a panel lie below its diagonal block and within the matrix.
    [[nodiscard]] std::size_t rows_below(std::size_t panel) const;

    std::size_t size_;
    std::size_t width_;   ///< of a panel
    std::size_t height_;  ///< of a panel, from the top of its diagonal block: a multiple of the width
    std::size_t panels_;
    std::vector<std::size_t> column_starts_;
    std::vector<double> values_;
};

}  // namespace fairing
