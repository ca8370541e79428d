#include "asset/tables/picked_points.h"
#include "asset/text/encoding.h"
#include "client/tables/pair_list.h"
#include "core/surface/mesh/validate.h"
#include "tests/fuzz/promises.h"

namespace smoothmap::test {
namespace {

// The corners of the sample box.
Mesh BoxCorners() {
  Mesh box;
  for (int i = 0; i < 8; ++i)
    box.positions.insert(box.positions.end(),
                         {1.5 * (i & 1) - 0.25, 1.0 * (i & 2), 0.125 * (i & 4)});
  for (uint32_t i = 0; i < 36; ++i) box.triangles.push_back(i % 8);
  return box;
}

bool CheckLandmarks(const StatusOr<Landmarks>& landmarks) {
  if (!landmarks.ok()) return false;
  for (const VertexPair& pair : landmarks->pairs) Require(AllBelow(pair, 8), "landmarks exist");
  for (const std::string& name : landmarks->names)
    Require(IsUtf8(name) && name.size() <= kMaxLandmarkNameBytes, "a request can hold the names");
  return true;
}

}  // namespace

bool FuzzIndexFiles(std::string_view bytes) {
  const Mesh box = BoxCorners();
  const IndexContext context{{&box, &box}, 0};
  const StatusOr<PointMap> map = ParseMap(bytes, context, kSource);
  if (map.ok()) {
    Require(map->size() == 8 && AllBelow(map->vertices, 8), "a map fits its meshes");
    for (const FacePoint& point : map->points)
      Require(point.face < 12 && ValidateWeights(point).ok(), "points are on faces");
  }
  Require(AllBelow(ParseVts(bytes, context, kTarget).value_or(std::vector<uint32_t>()), 8),
          "true matches exist");
  Require(AllBelow(ParseMask(bytes, context, kTarget).value_or(std::vector<uint32_t>()), 8),
          "masked vertices exist");
  Notes notes;
  return CheckLandmarks(ParseLandmarks(bytes, context, notes)) || map.ok();
}

bool FuzzPoints(std::string_view bytes) {
  const Mesh box = BoxCorners();
  Notes notes;
  const auto points = ParsePoints(bytes, {{&box, &box}, 0}, kSource, notes);
  return points.ok() && CheckLandmarks(PairPoints({*points, *points}, {"a", "b"}, notes));
}

bool FuzzPairList(std::string_view bytes) {
  Notes notes;
  const auto pairs = ParsePairList(bytes, notes);
  for (const ListedPair& pair : pairs.value_or(std::vector<ListedPair>()))
    Require(!pair.source.empty() && !pair.target.empty(), "pairs have two meshes");
  return pairs.ok();
}

}  // namespace smoothmap::test
