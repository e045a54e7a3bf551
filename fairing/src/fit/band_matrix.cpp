#include "fit/band_matrix.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

namespace fairing {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Block = Eigen::Map<MatrixXd, Eigen::Unaligned, Eigen::OuterStride<>>;

constexpr std::size_t narrowest_panel = 8;
constexpr std::size_t panels_in_band = 4;

std::size_t divided_up(std::size_t count, std::size_t by) { return (count + by - 1) / by; }

Block block_at(double* first, std::size_t rows, std::size_t columns, std::size_t stride) {
    return {first, static_cast<Index>(rows), static_cast<Index>(columns),
            Eigen::OuterStride<>(static_cast<Index>(stride))};
}

}  // namespace

BandMatrix::BandMatrix(std::size_t size, std::size_t band)
    : size_(size),
      width_(std::max(narrowest_panel, divided_up(band, panels_in_band))),
      height_(width_ * (1 + divided_up(band, width_))),
      panels_(divided_up(size, width_)),
      column_starts_(panels_ * width_),
      values_(panels_ * width_ * height_) {
    for (std::size_t column = 0; column < column_starts_.size(); ++column)
        column_starts_[column] = column * height_ - column / width_ * width_;
}

void BandMatrix::reset(double diagonal) {
    std::ranges::fill(values_, 0.0);
    for (std::size_t row = 0; row < column_starts_.size(); ++row) at(row, row) = row < size_ ? diagonal : 1;
}

std::size_t BandMatrix::rows_below(std::size_t panel) const {
    return std::min(height_, (panels_ - panel) * width_) - width_;
}

bool BandMatrix::factor() {
    for (std::size_t panel = 0; panel < panels_; ++panel) {
        double* const top = &values_[panel * width_ * height_];
        Block diagonal = block_at(top, width_, width_, height_);
        const Eigen::LLT<MatrixXd> cholesky(diagonal);
        if (cholesky.info() != Eigen::Success) return false;
        diagonal = cholesky.matrixLLT();
        const std::size_t rows = rows_below(panel);
        if (rows == 0) continue;
        cholesky.matrixU().solveInPlace<Eigen::OnTheRight>(block_at(top + width_, rows, width_, height_));
        for (std::size_t done = 0; done < rows; done += width_) {
            double* const part = top + width_ + done;
            block_at(top + (done + width_) * height_, rows - done, width_, height_).noalias() -=
                block_at(part, rows - done, width_, height_) * block_at(part, width_, width_, height_).transpose();
        }
    }
    return true;
}

std::vector<double> BandMatrix::solve(std::vector<double> right) const {
    const auto end_of = [&](std::size_t column) { return std::min(size_, column / width_ * width_ + height_); };
    for (std::size_t column = 0; column < size_; ++column) {
        const double* const entries = &values_[column_starts_[column]];
        const double value = right[column] /= entries[column];
        for (std::size_t row = column + 1, end = end_of(column); row < end; ++row) right[row] -= entries[row] * value;
    }
    for (std::size_t column = size_; column-- > 0;) {
        const double* const entries = &values_[column_starts_[column]];
        double value = right[column];
        for (std::size_t row = column + 1, end = end_of(column); row < end; ++row) value -= entries[row] * right[row];
        right[column] = value / entries[column];
    }
    return right;
}

void BandMatrix::invert() {
    const auto width = static_cast<Index>(width_);
    MatrixXd root(width, width);
    MatrixXd gain;
    for (std::size_t panel = panels_; panel-- > 0;) {
        double* const top = &values_[panel * width_ * height_];
        Block diagonal = block_at(top, width_, width_, height_);
        root.setIdentity();
        diagonal.triangularView<Eigen::Lower>().solveInPlace(root);
        diagonal.noalias() = root.transpose() * root;
        const std::size_t rows = rows_below(panel);
        if (rows == 0) continue;
        Block below = block_at(top + width_, rows, width_, height_);
        gain.noalias() = below * root;
        below.setZero();
        for (std::size_t done = 0; done < rows; done += width_) {
            // A later panel holds a column of blocks of the inverse, and by symmetry a row of them too.
            double* const later = top + (done + width_) * height_;
            const std::size_t rest = rows - done - width_;
            const Block gain_here = block_at(gain.data() + done, width_, width_, rows);
            block_at(below.data() + done, rows - done, width_, height_).noalias() -=
                block_at(later, rows - done, width_, height_) * gain_here;
            if (rest == 0) continue;
            block_at(below.data() + done, width_, width_, height_).noalias() -=
                block_at(later + width_, rest, width_, height_).transpose() *
                block_at(gain.data() + done + width_, rest, width_, rows);
        }
        diagonal.noalias() -= below.transpose() * block_at(gain.data(), rows, width_, rows);
        // Rounding leaves the two halves unequal, and the recurrence would make their difference grow.
        root = (diagonal + diagonal.transpose()) / 2;
        diagonal = root;
    }
}

}  // namespace fairing
