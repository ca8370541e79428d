#include "server/rpc/convert.h"

#include <algorithm>

#include "core/base/limits.h"

namespace smoothmap::server {
namespace {

using RowMajorMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

const google::protobuf::FieldDescriptor* FieldOf(const OptionSpec& spec) {
  return v1::RefineOptions::descriptor()->FindFieldByName(std::string(spec.name));
}

StatusOr<RefineOptions> PresetOf(const v1::RefineMapRequest& request, size_t most_basis_size) {
  const v1::RefineOptions& given = request.options();
  if (!v1::Method_IsValid(given.method())) {
    return InvalidArgument("options.method is {}, must be from 0 to {}", int{given.method()},
                           int{v1::Method_MAX});
  }
  if (!v1::Start_IsValid(given.start())) {
    return InvalidArgument("options.start is {}, must be from 0 to {}", int{given.start()},
                           int{v1::Start_MAX});
  }
  RefineOptions options =
      RefineOptions::Preset(static_cast<Method>(std::max(given.method() - 1, 0)));
  if (given.start() != v1::START_UNSPECIFIED) {
    options.start = static_cast<Start>(given.start() - 1);
  } else if (request.seed_case() == v1::RefineMapRequest::SEED_NOT_SET) {
    const bool tunes_signatures = given.has_start_basis_size() || given.has_laplacian_weight() ||
                                  given.has_commutativity_weight() ||
                                  given.has_orientation_weight();
    options.start = tunes_signatures ? Start::kWaveKernel : Start::kAuto;
  } else if (request.has_landmarks() &&
             (request.aligned() || request.landmarks().source_size() < int{kMinLandmarks})) {
    options.start = Start::kAuto;
  }
  if (given.has_proxy_vertices()) options.proxy_ratio = 2;
  if (options.method != Method::kOriented) return options;
  options.last_basis_size = std::min<size_t>(options.last_basis_size, most_basis_size);
  if (request.aligned()) {  // the loosest rounds would let its proportions slide
    options.first_basis_size += options.basis_step;
    options.first_gamma *= 2;
  }
  return options;
}

}  // namespace

StatusOr<std::vector<VertexPair>> FromProto(const v1::VertexPairs& pairs, std::string_view field) {
  if (pairs.source_size() != pairs.target_size()) {
    return InvalidArgument("{0}.target has {1} entries, must have as many as {0}.source, {2}",
                           field, pairs.target_size(), pairs.source_size());
  }
  return ToPairs(pairs);
}

StatusOr<Eigen::MatrixXd> FromProto(const v1::FunctionalMap& map) {
  const uint64_t size = uint64_t{map.rows()} * map.columns();
  if (size == 0 || size != static_cast<uint64_t>(map.values_size())) {
    return InvalidArgument(
        "functional_map.values has {} entries, must have rows × columns, {} × {}, and at least 1",
        map.values_size(), map.rows(), map.columns());
  }
  return Eigen::MatrixXd(RowMajorMatrix::Map(map.values().data(), map.rows(), map.columns()));
}

StatusOr<FitRequest> FromProto(const v1::Fit& fit) {
  if (!v1::Partial_IsValid(fit.partial()))
    return InvalidArgument("fit.partial is {}, must be from 0 to {}", int{fit.partial()},
                           int{v1::Partial_MAX});
  FitRequest request;
  if (fit.partial() != v1::PARTIAL_UNSPECIFIED)
    request.partial = fit.partial() == v1::PARTIAL_SOURCE ? kSource : kTarget;
  for (const size_t side : {kSource, kTarget}) {
    const auto& places = side == kSource ? fit.source_places() : fit.target_places();
    if (places.size() % 3 != 0)
      return InvalidArgument("fit.{}_places has {} values, must have 3 a landmark",
                             kSideNames[side], places.size());
    for (int i = 0; i < places.size(); i += 3)
      request.landmark_places[side].emplace_back(&places[i]);
    const auto& mask = side == kSource ? fit.source_mask() : fit.target_mask();
    request.masks[side].assign(mask.begin(), mask.end());
  }
  return request;
}

StatusOr<RefineOptions> OptionsOf(const v1::RefineMapRequest& request, size_t most_basis_size) {
  SM_ASSIGN_OR_RETURN(RefineOptions options, PresetOf(request, most_basis_size));
  const v1::RefineOptions& given = request.options();
  const google::protobuf::Reflection& reflection = *v1::RefineOptions::GetReflection();
  for (const OptionSpec& spec : OptionSpecs()) {
    const auto* const field = FieldOf(spec);
    if (!reflection.HasField(given, field)) continue;
    spec.Set(options, spec.is_count() ? reflection.GetUInt32(given, field)
                                      : reflection.GetDouble(given, field));
    if (spec.applies(options)) continue;
    return InvalidArgument(
        "options.{} is {}, must be unset: method {} from the {} start does not read it", spec.name,
        spec.Get(options), NameOf(options.method), NameOf(options.start));
  }
  // One end of the schedule, given alone, takes the other along.
  if (options.first_basis_size > options.last_basis_size) {
    if (!given.has_first_basis_size())
      options.first_basis_size = std::max(options.last_basis_size, 1U);
    if (!given.has_last_basis_size()) options.last_basis_size = options.first_basis_size;
  }
  // The default method's longer schedule must not push a request past the limit on rounds.
  if (!given.has_last_basis_size() && options.method == Method::kOriented &&
      !Validate(options).ok()) {
    options.last_basis_size =
        std::max(options.first_basis_size,
                 std::min(options.last_basis_size, RefineOptions{}.last_basis_size));
  }
  SM_RETURN_IF_ERROR(Validate(options));
  return options;
}

v1::Map ToProto(const PointMap& map, size_t begin, size_t end) {
  v1::Map result;
  result.mutable_vertices()->Add(map.vertices.begin() + begin, map.vertices.begin() + end);
  for (size_t i = begin; i < std::min(end, map.points.size()); ++i) {
    result.add_faces(map.points[i].face);
    for (const float weight : map.points[i].weights) result.add_weights(weight);
  }
  return result;
}

v1::FunctionalMap ToProto(const Eigen::MatrixXd& matrix) {
  v1::FunctionalMap result;
  result.set_rows(matrix.rows());
  result.set_columns(matrix.cols());
  const RowMajorMatrix by_rows = matrix;
  result.mutable_values()->Add(by_rows.data(), by_rows.data() + by_rows.size());
  return result;
}

v1::RefineOptions ToProto(const RefineOptions& options) {
  v1::RefineOptions result;
  result.set_method(static_cast<v1::Method>(static_cast<int>(options.method) + 1));
  result.set_start(static_cast<v1::Start>(static_cast<int>(options.start) + 1));
  const google::protobuf::Reflection& reflection = *v1::RefineOptions::GetReflection();
  for (const OptionSpec& spec : OptionSpecs()) {
    if (!spec.applies(options)) continue;
    if (spec.is_count()) {
      reflection.SetUInt32(&result, FieldOf(spec), static_cast<uint32_t>(spec.Get(options)));
    } else {
      reflection.SetDouble(&result, FieldOf(spec), spec.Get(options));
    }
  }
  return result;
}

v1::MeshInfo ToProto(const std::string& id, const MeshReport& report) {
  v1::MeshInfo info;
  info.set_id(id);
  info.set_vertex_count(report.vertices);
  info.set_triangle_count(report.triangles);
  info.set_area(report.area);
  info.set_component_count(report.components);
  v1::Repairs& repairs = *info.mutable_repairs();
  repairs.set_welded_vertices(report.welded_vertices);
  repairs.set_stray_vertices(report.stray_vertices);
  repairs.set_loose_vertices(report.loose_vertices);
  repairs.set_repeated_faces(report.repeated_faces);
  repairs.set_degenerate_faces(report.degenerate_faces);
  repairs.set_flipped_faces(report.flipped_faces);
  repairs.set_open_edges(report.open_edges);
  repairs.set_non_manifold_edges(report.non_manifold_edges);
  return info;
}

}  // namespace smoothmap::server
