// What the page reads, in page/api.js: the size of a JSON header as uint32, the header, and the
// arrays whose sizes in bytes it lists under "sizes". Positions are float32, in a frame that puts
// their mesh into the unit ball.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "client/cli/json.h"
#include "core/surface/mesh/point_map.h"
#include "smoothmap/client.h"

namespace smoothmap::cli {

std::string Packet(Json header, const std::vector<std::string_view>& arrays);

inline Json PlaceJson(const Vec3& place) { return {place.x(), place.y(), place.z()}; }

// Two meshes as the page has them.
class ShownPair {
 public:
  // The ball around a mesh, in its file's coordinates.
  struct Frame {
    Vec3 centre;
    double radius;
  };

  // `meshes` must outlive it.
  explicit ShownPair(const Both<Mesh>& meshes);

  // For each mesh: positions, and triangles as uint32. The header gains their "frames".
  std::string MeshPacket(Json header) const;

  // The summary, with "turn": the quaternion that makes the target face as the source does. For
  // each direction: vertices as uint32, the positions of the matches, and confidence, which is -1
  // without a match.
  std::string MapPacket(const RefineResult& result) const;

 private:
  const Both<Mesh>& meshes_;
  Both<Frame> frames_;
  Both<std::vector<Eigen::Vector3f>> positions_;
};

}  // namespace smoothmap::cli
