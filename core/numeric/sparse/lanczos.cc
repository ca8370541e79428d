#include "core/numeric/sparse/lanczos.h"

#include <Eigen/Eigenvalues>
#include <cmath>
#include <random>

#include "core/numeric/dense/float_matrix.h"
#include "core/numeric/sparse/quartet_kernels.h"

namespace smoothmap {
namespace {

using Block = std::vector<Quartet>;
using Square = Eigen::Matrix<double, 4, 4, Eigen::RowMajor>;

FourVectors VectorsOf(Block& block) {
  return {block.front().data(), static_cast<Eigen::Index>(block.size()), 4};
}

Square ToSquare(const QuartetSquare& quartets) { return Square::Map(quartets.front().data()); }

QuartetSquare ToQuartets(const Square& square) {
  QuartetSquare quartets{};
  Square::Map(quartets.front().data()) = square;
  return quartets;
}

// An orthonormal basis V with H = Vᵀ A V, and the block that it grows by next.
class KrylovSpace {
 public:
  KrylovSpace(const SymmetricOperator& apply, size_t dimension, size_t capacity, size_t seed)
      : apply_(apply),
        random_(seed),
        projected_(Eigen::MatrixXd::Zero(capacity, capacity)),
        next_(dimension) {
    Normalise(Square::Zero(), 0);
  }

  size_t size() const { return 4 * basis_.size(); }

  void Grow() {
    basis_.push_back(next_);
    apply_(VectorsOf(next_));
    // Nearly all that it shares with the basis is in the last two blocks. With that gone, one pass
    // over the rest loses no digits.
    auto couplings = projected_.block(size() - 4, 0, 4, size());
    couplings = TakeOutBasis(std::max<size_t>(basis_.size(), 2) - 2);
    const double before = couplings.squaredNorm();
    const Eigen::MatrixXd further = TakeOutBasis(0);
    couplings += further;
    residual_gram_ = ToSquare(Cross(next_, next_));
    Normalise(residual_gram_, further.squaredNorm() + 1e-12 * before);
  }

  // Those of H, ascending.
  Eigenpairs RitzPairs() const {
    return SymmetricEigenpairs(
        projected_.topLeftCorner(size(), size()).selfadjointView<Eigen::Lower>());
  }

  // |A y - θ y| for y = V · coefficients.
  double Residual(const Eigen::VectorXd& coefficients) const {
    const Eigen::Vector4d last = coefficients.tail<4>();
    return std::sqrt(std::max(last.dot(residual_gram_ * last), 0.0));
  }

  // Keeps only the `count` greatest Ritz vectors, a multiple of 4, as the basis.
  Status Shrink(const Eigenpairs& ritz, size_t count, const StopCheck& stop) {
    constexpr size_t kRowsAtOnce = 128;  // so that it is done in place, and in the cache
    std::vector<QuartetSquare> turns;
    for (size_t column = size() - count; column < size(); column += 4) {
      for (size_t row = 0; row < size(); row += 4)
        turns.push_back(ToQuartets(-ritz.vectors.block<4, 4>(row, column)));
    }
    for (size_t first = 0; first < next_.size(); first += kRowsAtOnce) {
      SM_RETURN_IF_ERROR(CheckStop(stop));
      const size_t rows = std::min(kRowsAtOnce, next_.size() - first);
      std::vector<Block> kept(count / 4, Block(rows));
      for (size_t t = 0; t < turns.size(); ++t) {
        SubtractProduct(std::span(basis_[t % basis_.size()]).subspan(first, rows), turns[t],
                        kept[t / basis_.size()]);
      }
      for (size_t b = 0; b < kept.size(); ++b) std::ranges::copy(kept[b], &basis_[b][first]);
    }
    basis_.resize(count / 4);
    projected_.topLeftCorner(count, count) = ritz.values.tail(count).asDiagonal();
    return OkStatus();
  }

  Eigen::MatrixXd LastVectors(size_t count) {
    Eigen::MatrixXd vectors(next_.size(), count);
    for (size_t v = size() - count; v < size(); ++v)
      vectors.col(v + count - size()) = VectorsOf(basis_[v / 4]).col(v % 4);
    return vectors;
  }

 private:
  // Of next_, from that block on. Returns next_ᵀ V.
  Eigen::MatrixXd TakeOutBasis(size_t first_block) {
    Eigen::MatrixXd shares = Eigen::MatrixXd::Zero(4, size());
    for (size_t b = first_block; b < basis_.size(); ++b) {
      const QuartetSquare share = Cross(basis_[b], next_);
      SubtractProduct(basis_[b], share, next_);
      shares.middleCols<4>(4 * b) = ToSquare(share).transpose();
    }
    return shares;
  }

  // Makes next_ orthonormal. `taken` is the squared size of what was last taken out of it. Where
  // little is left beside that, rounding shows, and the basis is taken out again. Where nothing is
  // left, the space is closed in that direction, and a random one goes on.
  void Normalise(Square gram, double taken) {
    constexpr int kMostPasses = 5;
    for (int pass = 0; pass < kMostPasses; ++pass) {
      const Eigen::SelfAdjointEigenSolver<Square> solver(gram);
      const Eigen::Vector4d& squares = solver.eigenvalues();
      const double largest = std::max(squares[3], taken);
      const double floor = 1e-15 * largest + 1e-200;
      Block scaled(next_.size());
      SubtractProduct(next_,
                      ToQuartets(solver.eigenvectors() *
                                 squares.cwiseMax(floor).cwiseSqrt().cwiseInverse().asDiagonal()),
                      scaled);
      next_ = std::move(scaled);
      if (squares[0] > 1e-5 * largest + floor) return;
      for (size_t c = 0; c < 4; ++c) {
        if (squares[c] <= floor && VectorsOf(next_).col(c).squaredNorm() < 1e-6) {
          for (Quartet& row : next_) row[c] = std::ldexp(random_(), -32) - 0.5;
        }
      }
      taken = TakeOutBasis(0).squaredNorm();
      gram = ToSquare(Cross(next_, next_));
    }
  }

  const SymmetricOperator& apply_;
  std::mt19937 random_;
  std::vector<Block> basis_;
  Eigen::MatrixXd projected_;  // its lower triangle
  Block next_;
  Square residual_gram_;  // of next_, before it was normalised
};

}  // namespace

StatusOr<Eigenpairs> GreatestEigenpairs(const SymmetricOperator& apply, size_t dimension,
                                        size_t count, size_t seed, const StopCheck& stop) {
  constexpr int kMostChecks = 300;
  constexpr double kTolerance = 1e-6;  // for the last; most are then past the float32 of a basis
  const size_t capacity = std::min(RoundUp(3 * count + 64, 4), dimension / 4 * 4 - 4);
  const size_t kept = RoundUp(count + (capacity - count) / 4, 4);
  KrylovSpace space(apply, dimension, capacity, seed);
  for (int check = 0; check <= kMostChecks; ++check) {
    // A check is dear, so the first waits for as many vectors as a surface needs as a rule.
    const size_t goal = check == 0 ? std::min(capacity, RoundUp(5 * count / 2 + 36, 4)) : capacity;
    while (space.size() < goal) {
      SM_RETURN_IF_ERROR(CheckStop(stop));
      space.Grow();
    }
    const Eigenpairs ritz = space.RitzPairs();
    if (!ritz.values.allFinite()) return InvalidArgument("the eigensolver failed on this mesh");
    bool converged = true;
    const double least_value = 1e-9 * ritz.values.maxCoeff();
    for (size_t i = space.size() - count; i < space.size(); ++i) {
      converged = converged && space.Residual(ritz.vectors.col(i)) <=
                                   kTolerance * std::max(ritz.values[i], least_value);
    }
    if (!converged && goal < capacity) continue;
    SM_RETURN_IF_ERROR(space.Shrink(ritz, converged ? RoundUp(count, 4) : kept, stop));
    if (converged) return Eigenpairs{ritz.values.tail(count), space.LastVectors(count)};
  }
  return InvalidArgument("the eigensolver did not converge on this mesh");
}

}  // namespace smoothmap
