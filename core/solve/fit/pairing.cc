#include "core/solve/fit/pairing.h"

#include "core/base/parallel.h"
#include "core/surface/mesh/face_projection.h"
#include "core/surface/shape/smoothing.h"

namespace smoothmap {
namespace {

constexpr size_t kNormalColumn = 3;
constexpr size_t kBandColumn = 6;
constexpr size_t kGeodesicColumn = kBandColumn + Curvature::kBands;

// The last search has two places where the others have the bands.
constexpr size_t kLayerColumn = kBandColumn + 6;

size_t ColumnsOf(const FitProblem& problem) {
  return std::max(kGeodesicColumn + problem.sides[kTemplate].geodesics.columns(),
                  kLayerColumn + (problem.opened ? 3 : 0));
}

void PutVectors(std::span<const Vec3> values, double scale, size_t column, FloatMatrix& rows) {
  for (size_t i = 0; i < values.size(); ++i)
    Eigen::Vector3f::Map(rows.Row(i) + column) = (scale * values[i]).cast<float>();
}

void PutColumns(const FloatMatrix& values, double scale, size_t column, FloatMatrix& rows) {
  for (size_t i = 0; i < values.rows(); ++i) {
    Eigen::VectorXf::Map(rows.Row(i) + column, values.columns()) =
        static_cast<float>(scale) * Eigen::VectorXf::Map(values.Row(i), values.columns());
  }
}

}  // namespace

Pairing::Pairing(const FitProblem& problem, Both<VertexMap> maps)
    : problem_(problem),
      maps_(std::move(maps)),
      scan_(problem.sides[kScan].surface().positions),
      rows_{FloatMatrix(problem.sides[kTemplate].size(), ColumnsOf(problem)),
            FloatMatrix(scan_.size(), ColumnsOf(problem))},
      trees_{BoxTree(problem.sides[kTemplate].size(), ColumnsOf(problem)),
             BoxTree(scan_.size(), ColumnsOf(problem))} {
  for (Vec3& position : scan_) position *= problem.scale;
  if (!problem.opened) return;
  // A palm lies just behind the back of the other hand, and faces as that does. Where the first
  // map has a vertex at rest tells them apart.
  constexpr double kLayerWeight = 0.06;
  const Surface& rest = problem.sides[kTemplate].surface();
  PutVectors(rest.positions, kLayerWeight, kLayerColumn, rows_[kTemplate]);
  PutVectors(ImagePositions({maps_[kScan], {}}, rest), kLayerWeight, kLayerColumn, rows_[kScan]);
}

StatusOr<size_t> Pairing::Find() {
  Both<size_t> changes{};
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    trees_[1 - side].SetColumns(0, rows_[1 - side], rows_[1 - side].columns());
    SM_ASSIGN_OR_RETURN(
        VertexMap map,
        trees_[1 - side].FindNearest(rows_[side], maps_[side], problem_.sides[side].shape.stop()));
    for (size_t i = 0; i < map.size(); ++i) changes[side] += map[i] != maps_[side][i] ? 1 : 0;
    maps_[side] = std::move(map);
    return OkStatus();
  }));
  return changes[kTemplate] + changes[kScan];
}

StatusOr<size_t> Pairing::Search(std::span<const Vec3> bent, std::span<const Vec3> normals,
                                 const FitRound& round) {
  const double unit = problem_.unit();
  ForEachBlock(2, 1, [&](size_t side, size_t /*end*/) {
    const FitSide& own = problem_.sides[side];
    PutVectors(side == kScan ? scan_ : bent, 1, 0, rows_[side]);
    PutVectors(side == kScan ? own.exposure->normals : normals, unit * round.normal, kNormalColumn,
               rows_[side]);
    PutColumns(own.bands, unit * round.band, kBandColumn, rows_[side]);
    PutColumns(own.geodesics, unit * round.geodesic, kGeodesicColumn, rows_[side]);
  });
  return Find();
}

StatusOr<Both<PointMap>> Pairing::Settle(std::span<const Vec3> bent,
                                         std::span<const Vec3> normals) {
  constexpr double kVote = 0.5;
  FitRound plain{};
  plain.normal = 0.015;
  SM_RETURN_IF_ERROR(Search(bent, normals, plain).status());
  if (!problem_.partial) {
    SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
      const Shape& shape = problem_.sides[side].shape;
      const Surface& own = shape.surface();
      SM_ASSIGN_OR_RETURN(const Cholesky* smoother, shape.Smoother(1e-3));
      const std::vector<Vec3> images =
          ImagePositions({maps_[side], {}}, problem_.sides[1 - side].surface());
      PutVectors(Smoothed(own, *smoother, own.positions), kVote, kBandColumn + 3 * side,
                 rows_[side]);
      PutVectors(Smoothed(own, *smoother, images), kVote, kBandColumn + 3 * (1 - side),
                 rows_[side]);
      return OkStatus();
    }));
    SM_RETURN_IF_ERROR(Find().status());
  }
  Both<PointMap> maps;
  ForEachBlock(2, 1, [&](size_t side, size_t /*end*/) {
    maps[side] = {maps_[side], ProjectOntoFaces(rows_[side], trees_[1 - side],
                                                problem_.sides[1 - side].surface(), maps_[side])};
  });
  return maps;
}

double Pairing::Weight(size_t side, uint32_t vertex, const FitRound& round) const {
  const FitSide& from = problem_.sides[side];
  const FitSide& to = problem_.sides[1 - side];
  const uint32_t match = maps_[side][vertex];
  if (from.left_out[vertex] || to.left_out[match]) return 0;
  const double scale = side == kScan ? problem_.scale : 1;
  const double mass = scale * scale * from.surface().mass[vertex];
  constexpr double kMayBeHidden = 0.4;  // glue has hidden some of the template's places
  if (!problem_.partial) return problem_.opened && side == kTemplate ? kMayBeHidden * mass : mass;
  const std::vector<Vec3>& places = from.surface().positions;
  const double trip = scale * (places[maps_[1 - side][match]] - places[vertex]).norm() /
                      (problem_.unit() * (side == kScan ? round.scan_trip : round.template_trip));
  return mass * std::exp(-trip * trip);
}

Springs Pairing::Pulls(std::span<const Vec3> bent, std::span<const Vec3> normals,
                       const FitRound& round) const {
  const Both<const Exposure*> exposures = {problem_.sides[kTemplate].exposure,
                                           problem_.sides[kScan].exposure};
  const double reach = problem_.unit() * round.reach;
  Springs springs(bent.size());
  for (const size_t side : {kTemplate, kScan}) {
    for (uint32_t vertex = 0; vertex < maps_[side].size(); ++vertex) {
      const uint32_t match = maps_[side][vertex];
      const auto [i, j] = side == kTemplate ? VertexPair{vertex, match} : VertexPair{match, vertex};
      const Vec3& normal = exposures[kScan]->normals[j];
      if (exposures[1 - side]->border[match] || normals[i].dot(normal) <= 0 ||
          exposures[kTemplate]->IsHidden(i) || exposures[kScan]->IsHidden(j))
        continue;
      const Vec3 gap = scan_[j] - bent[i];
      const double damping = 1 + gap.squaredNorm() / (reach * reach);
      springs.Add(i, Weight(side, vertex, round) / (damping * damping),
                  round.slides ? bent[i] + normal.dot(gap) * normal : scan_[j]);
    }
  }
  return springs;
}

}  // namespace smoothmap
