#include "core/solve/fit/partial_start.h"

#include "core/base/parallel.h"

namespace smoothmap {

MapsOr StartPart(FitProblem& problem, LandmarkDistances distances, const RefineOptions& options) {
  const Both<double> scales = {1, problem.scale};
  const size_t smaller = problem.scale < 1 ? kScan : kTemplate;
  double length = 0;
  for (const LandmarkDistances::Field& field : distances.fields[smaller])
    length += scales[smaller] * field.mean / static_cast<double>(distances.chosen.size());
  SM_RETURN_IF_ERROR(ForBoth([&](size_t side) -> Status {
    FitSide& own = problem.sides[side];
    for (LandmarkDistances::Field& field : distances.fields[side])
      field.mean = length / scales[side];
    SM_ASSIGN_OR_RETURN(const Cholesky smoother,
                        own.shape.SmootherOnce(options.side_smoothing *
                                               std::pow(scales[smaller] / scales[side], 2)));
    own.geodesics =
        GeodesicColumns(own.surface(), distances.fields[side], smoother, options.side_weight);
    SM_ASSIGN_OR_RETURN(own.bands, BandsOf(own.shape, std::pow(problem.unit() / scales[side], 2)));
    return OkStatus();
  }));
  return MatchFeatures({problem.sides[kTemplate].geodesics, problem.sides[kScan].geodesics},
                       problem.sides[kTemplate].shape.stop());
}

}  // namespace smoothmap
