#include "core/solve/fit/fit.h"

#include <algorithm>
#include <optional>

#include "core/base/parallel.h"
#include "core/numeric/dense/small_dense.h"
#include "core/solve/fit/pairing.h"

namespace smoothmap {
namespace {

class Fitter {
 public:
  Fitter(const FitProblem& problem, Both<VertexMap> maps)
      : problem_(problem),
        shape_(problem.sides[kTemplate].shape),
        rest_(shape_.surface()),
        area_unit_(problem.unit() * problem.unit()),
        pairing_(problem, std::move(maps)),
        bent_(rest_.positions),
        similar_(rest_.size()),
        wanted_(rest_.size()) {}

  // At each vertex, the rotation that best carries the first matches around it. Heat carries it to
  // where there are none.
  Status Start(const FitRound& round) {
    const double time = 3e-3 * area_unit_;
    Springs pairs(rest_.size());
    // Of (t, 1)(x, 1)ᵀ, with the normals' product added to its corner.
    std::vector<Eigen::Matrix4d> moments(rest_.size(), Eigen::Matrix4d::Zero());
    for (const size_t side : {kTemplate, kScan}) {
      for (uint32_t vertex = 0; vertex < problem_.sides[side].size(); ++vertex) {
        const uint32_t match = pairing_.maps()[side][vertex];
        const auto [i, j] =
            side == kTemplate ? VertexPair{vertex, match} : VertexPair{match, vertex};
        const bool beyond = problem_.partial && ExposureOf(1 - side).border[match];
        const double weight = (beyond ? 0 : pairing_.Weight(side, vertex, round)) + 1e-12;
        const Vec3& place = pairing_.scan()[j];
        pairs.Add(i, weight, place);
        moments[i] +=
            weight / time * place.homogeneous() * rest_.positions[i].homogeneous().transpose();
        moments[i].topLeftCorner<3, 3>() +=
            weight * ExposureOf(kScan).normals[j] * ExposureOf(kTemplate).normals[i].transpose();
      }
    }
    SM_ASSIGN_OR_RETURN(const Cholesky heat, ScreenedFactor(shape_, pairs.diagonal, 1 / time));
    heat.Solve({reinterpret_cast<double*>(moments.data()), 16 * moments.size()}, 16);
    ForEachBlock(moments.size(), 1024, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) {
        const Eigen::Matrix4d& mean = moments[i];
        wanted_[i] = NearestRotation(mean.topLeftCorner<3, 3>() -
                                     mean.topRightCorner<3, 1>() * mean.bottomLeftCorner<1, 3>());
      }
    });
    const Springs springs = WithLandmarks(std::move(pairs), round);
    SM_ASSIGN_OR_RETURN(const PositionStep step, PositionStep::Of(shape_, springs));
    before_ = bent_ = step.Solve(wanted_, springs);
    return OkStatus();
  }

  // Returns how many matches changed.
  StatusOr<size_t> Run(const FitRound& round, bool renews_trust) {
    const std::vector<Vec3> normals = VertexNormals(bent_, rest_.faces);
    SM_ASSIGN_OR_RETURN(const size_t changes,
                        round.searches ? pairing_.Search(bent_, normals, round) : size_t{0});
    const Springs pairs = pairing_.Pulls(bent_, normals, round);
    const Springs springs = WithLandmarks(pairs, round);
    std::optional<PositionStep> step;
    SM_RETURN_IF_ERROR(ForBoth([&](size_t task) -> Status {
      if (task == 0) {
        SM_ASSIGN_OR_RETURN(step, PositionStep::Of(shape_, springs));
        return OkStatus();
      }
      if (renews_trust) SM_RETURN_IF_ERROR(SetTrust(pairs.diagonal, round));
      SetJacobians();
      return OkStatus();
    }));
    std::vector<Vec3> next = step->Solve(wanted_, springs);
    for (size_t i = 0; i < next.size(); ++i)
      bent_[i] = next[i] + round.momentum * (next[i] - before_[i]);
    before_ = std::move(next);
    return changes;
  }

  StatusOr<Fitted> Finish() && {
    SM_ASSIGN_OR_RETURN(Both<PointMap> maps,
                        pairing_.Settle(bent_, VertexNormals(bent_, rest_.faces)));
    for (Vec3& position : bent_) position /= problem_.scale;
    for (Eigen::Matrix3d& similarity : similar_) similarity /= problem_.scale;
    return Fitted{
        std::move(bent_), std::move(similar_), {trust_.begin(), trust_.end()}, std::move(maps)};
  }

 private:
  const Exposure& ExposureOf(size_t side) const { return *problem_.sides[side].exposure; }

  Springs WithLandmarks(Springs springs, const FitRound& round) const {
    for (size_t i = 0; i < rest_.size(); ++i) {
      springs.diagonal[i] *= round.pull / area_unit_;
      springs.pulls[i] *= round.pull / area_unit_;
      springs.Add(i, 1e-6 * rest_.mass[i], bent_[i]);  // for when nothing else holds it
    }
    const auto& [own, scan] = problem_.sides;
    for (size_t l = 0; l < own.landmarks.size(); ++l)
      springs.Add(own.landmarks[l], round.pin, pairing_.scan()[scan.landmarks[l]]);
    return springs;
  }

  Status SetTrust(const std::vector<double>& weights, const FitRound& round) {
    if (!nearby_.has_value()) {
      SM_ASSIGN_OR_RETURN(nearby_, ScreenedFactor(shape_, rest_.mass, 1 / (3e-4 * area_unit_)));
    }
    nearby_->Solve(trust_ = weights);
    hold_.resize(rest_.size());
    std::vector<double> diagonal(rest_.size());
    for (size_t i = 0; i < rest_.size(); ++i) {
      trust_[i] = std::clamp(trust_[i] / (3e-4 * area_unit_), 0.0, 1.0);
      hold_[i] = (trust_[i] + 1e-3) / (round.turn_time * area_unit_);
      diagonal[i] = hold_[i] * rest_.mass[i];
    }
    SM_ASSIGN_OR_RETURN(spread_, ScreenedFactor(shape_, diagonal, 1));
    return OkStatus();
  }

  // Jacobians and the scale are read where there are pairs, and heat spreads them over the rest.
  // There the template keeps its shape; among the pairs it may also stretch.
  void SetJacobians() {
    constexpr double kStretch = 0.7;
    Strain strain = Strain::Of(rest_, bent_, scale_);
    Eigen::Vector2d growth = Eigen::Vector2d::Zero();
    for (size_t i = 0; i < rest_.size(); ++i) {
      strain.integrals[i] *= hold_[i];
      growth += hold_[i] * rest_.mass[i] * Eigen::Vector2d(strain.log_growth[i], 1);
    }
    scale_ = std::exp(growth[0] / growth[1]);
    spread_->Solve(Flat(strain.integrals), 9);
    ForEachBlock(rest_.size(), 1024, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) {
        similar_[i] = scale_ * NearestRotation(strain.integrals[i]);
        wanted_[i] = similar_[i] + kStretch * trust_[i] * (strain.integrals[i] - similar_[i]);
      }
    });
  }

  const FitProblem& problem_;
  const Shape& shape_;
  const Surface& rest_;
  double area_unit_;
  Pairing pairing_;
  std::vector<Vec3> bent_;
  std::vector<Vec3> before_;  // the last solution, without momentum
  Jacobians similar_;
  Jacobians wanted_;
  double scale_ = 1;
  std::vector<double> trust_;
  std::vector<double> hold_;
  std::optional<Cholesky> nearby_;
  std::optional<Cholesky> spread_;
};

}  // namespace

StatusOr<Fitted> Fit(const FitProblem& problem, Both<VertexMap> maps, const FitCallback& on_round) {
  const std::vector<FitRound> schedule = FitSchedule(problem.partial);
  Fitter fitter(problem, std::move(maps));
  SM_RETURN_IF_ERROR(fitter.Start(schedule[0]));
  for (size_t r = 0; r < schedule.size(); ++r) {
    SM_ASSIGN_OR_RETURN(const size_t changes, fitter.Run(schedule[r], r % 4 == 0));
    SM_RETURN_IF_ERROR(on_round({r + 1, schedule.size(), changes}));
  }
  return std::move(fitter).Finish();
}

}  // namespace smoothmap
