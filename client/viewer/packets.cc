#include "client/viewer/packets.h"

#include <algorithm>

#include "core/base/bytes.h"
#include "core/numeric/dense/similarity.h"
#include "core/numeric/dense/small_dense.h"
#include "proto/requests/requests.h"

namespace smoothmap::cli {
namespace {

using Shown = std::vector<Eigen::Vector3f>;

// Stray vertices have no say.
ShownPair::Frame FrameOf(const Mesh& mesh) {
  const auto position = [&](size_t vertex) { return Vec3(&mesh.positions[3 * vertex]); };
  const std::vector<uint32_t> used =
      mesh.triangles.empty() ? Iota(mesh.vertex_count()) : mesh.triangles;
  Eigen::AlignedBox3d box;
  for (const uint32_t vertex : used) box.extend(position(vertex));
  double radius = std::numeric_limits<double>::min();
  for (const uint32_t vertex : used)
    radius = std::max(radius, (position(vertex) - box.center()).norm());
  return {box.center(), radius};
}

Shown ShownPositionsOf(const Mesh& mesh, const ShownPair::Frame& frame) {
  Shown shown(mesh.vertex_count());
  for (size_t i = 0; i < shown.size(); ++i)
    shown[i] = ((Vec3(&mesh.positions[3 * i]) - frame.centre) / frame.radius)
                   .cwiseMin(1e6)
                   .cwiseMax(-1e6)
                   .cast<float>();
  return shown;
}

Shown ImagesOf(const PointMap& map, const Mesh& other, const Shown& positions) {
  Shown images(map.size());
  for (size_t i = 0; i < images.size(); ++i) {
    images[i] = map.points.empty() ? positions[map.vertices[i]]
                                   : Blend<Eigen::Vector3f>(
                                         positions, CornersOf(other.triangles, map.points[i].face),
                                         map.points[i].weights);
  }
  return images;
}

// Meshes that stand alike are not tilted for the difference in their poses.
Eigen::Quaterniond TurnOfTarget(const Shown& on_source, const Shown& on_target,
                                const std::vector<float>& confidence) {
  constexpr double kLeastAngle = 0.5;
  constexpr double kLeastReach = 1e-6;  // for samples that are all one point
  MovedPoints samples;
  for (size_t j = 0; j < on_target.size(); ++j) {
    if (confidence[j] >= 0 && on_target[j].norm() < 2)
      samples.push_back({on_target[j].cast<double>(), on_source[j].cast<double>(), 1});
  }
  if (samples.empty()) return Eigen::Quaterniond::Identity();
  const Eigen::Quaterniond turn(
      NearestRotation(FitSimilarity(samples, Eigen::Matrix3d::Identity(), kLeastReach).linear()));
  return Eigen::AngleAxisd(turn).angle() > kLeastAngle ? turn : Eigen::Quaterniond::Identity();
}

}  // namespace

std::string Packet(Json header, const std::vector<std::string_view>& arrays) {
  header["sizes"] = Json::array();
  for (const std::string_view array : arrays) header["sizes"].push_back(array.size());
  const std::string text = Dump(header, -1);
  std::string packet(BytesIn(std::array{static_cast<uint32_t>(text.size())}));
  packet += text;
  for (const std::string_view array : arrays) packet += array;
  return packet;
}

ShownPair::ShownPair(const Both<Mesh>& meshes)
    : meshes_(meshes),
      frames_{FrameOf(meshes[kSource]), FrameOf(meshes[kTarget])},
      positions_{ShownPositionsOf(meshes[kSource], frames_[kSource]),
                 ShownPositionsOf(meshes[kTarget], frames_[kTarget])} {}

std::string ShownPair::MeshPacket(Json header) const {
  for (const auto& [centre, radius] : frames_)
    header["frames"].push_back({{"centre", PlaceJson(centre)}, {"radius", radius}});
  return Packet(std::move(header),
                {BytesIn(positions_[kSource]), BytesIn(meshes_[kSource].triangles),
                 BytesIn(positions_[kTarget]), BytesIn(meshes_[kTarget].triangles)});
}

std::string ShownPair::MapPacket(const RefineResult& result) const {
  const Both<PointMap> maps = {ToPointMap(result.maps.forward()),
                               ToPointMap(result.maps.reverse())};
  Both<std::vector<float>> confidence = {result.forward_confidence, result.reverse_confidence};
  Both<Shown> images;
  std::vector<std::string_view> arrays;
  for (const size_t side : {kSource, kTarget}) {
    images[side] = ImagesOf(maps[side], meshes_[1 - side], positions_[1 - side]);
    const std::vector<bool>& matched =
        side == kSource ? result.forward_matched : result.reverse_matched;
    for (size_t i = 0; i < matched.size(); ++i)
      confidence[side][i] = matched[i] ? confidence[side][i] : -1;
    arrays.insert(arrays.end(),
                  {BytesIn(maps[side].vertices), BytesIn(images[side]), BytesIn(confidence[side])});
  }
  Json header = ToJson(result.summary);
  const Eigen::Quaterniond turn =
      TurnOfTarget(images[kTarget], positions_[kTarget], confidence[kTarget]);
  header["turn"] = {turn.x(), turn.y(), turn.z(), turn.w()};
  return Packet(std::move(header), arrays);
}

}  // namespace smoothmap::cli
