// Between the contract's messages and the core's types. Errors name the message as `field`.
#pragma once

#include <Eigen/Core>
#include <optional>

#include "core/match/plan.h"
#include "core/surface/repair/report.h"
#include "proto/requests/requests.h"
#include "smoothmap/v1/mesh.pb.h"
#include "smoothmap/v1/refine.pb.h"

namespace smoothmap::server {

// Entries a streamed chunk: under 1 MiB with every optional array filled.
inline constexpr size_t kChunkEntries = 32'768;

inline v1::Direction DirectionLeaving(size_t side) {
  return side == kSource ? v1::DIRECTION_FORWARD : v1::DIRECTION_REVERSE;
}

StatusOr<std::vector<VertexPair>> FromProto(const v1::VertexPairs& pairs, std::string_view field);
StatusOr<Eigen::MatrixXd> FromProto(const v1::FunctionalMap& map);
using smoothmap::FromProto;
StatusOr<FitRequest> FromProto(const v1::Fit& fit);
// The request's options over the preset of its method.
StatusOr<RefineOptions> OptionsOf(const v1::RefineMapRequest& request, size_t most_basis_size);

v1::Map ToProto(const PointMap& map, size_t begin, size_t end);
using smoothmap::ToProto;
v1::FunctionalMap ToProto(const Eigen::MatrixXd& matrix);
v1::RefineOptions ToProto(const RefineOptions& options);
v1::MeshInfo ToProto(const std::string& id, const MeshReport& report);

}  // namespace smoothmap::server
