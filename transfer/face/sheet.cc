#include "transfer/face/sheet.h"

#include <algorithm>
#include <queue>

#include "core/surface/mesh/connectivity.h"
#include "core/surface/repair/repaired_mesh.h"

namespace smoothmap {

StatusOr<Sheet> Sheet::Of(const Mesh& mesh, const StopCheck& stop) {
  SM_ASSIGN_OR_RETURN(WorkingMesh cleaned, Clean(mesh, stop));
  if (cleaned.given_face.empty()) return InvalidArgument("there is no face with an area");
  Sheet sheet;
  for (uint32_t i = 0; i < mesh.vertex_count(); ++i) {
    sheet.positions.emplace_back(&mesh.positions[3 * size_t{i}]);
    sheet.weld.push_back(cleaned.welds.Find(i));
  }
  for (const uint32_t given : cleaned.given_face) {
    Face& corners = sheet.given_corners.emplace_back(CornersOf(mesh.triangles, given));
    if (cleaned.turned[given]) std::swap(corners[1], corners[2]);
  }
  sheet.Index();
  return sheet;
}

bool Sheet::Cut(absl::FunctionRef<bool(uint32_t, uint32_t)> belong_together) {
  // The groups into which a weld falls are chained from its lowest vertex. A pole of a soup has
  // many members, and past a few groups they are left apart.
  constexpr int kMostGroups = 8;
  std::vector<uint32_t> next_group(size(), kNone);
  bool any = false;
  for (uint32_t i = 0; i < size(); ++i) {
    if (weld[i] == i) continue;
    uint32_t group = weld[i];
    for (int tried = 1; !belong_together(group, i); ++tried) {
      if (next_group[group] == kNone) next_group[group] = i;
      group = tried < kMostGroups ? next_group[group] : i;
      if (group == i) break;
    }
    any = any || group != weld[i];
    weld[i] = group;
  }
  if (any) Index();
  return any;
}

void Sheet::Index() {
  faces = given_corners;
  mass.assign(size(), 0);
  DisjointSets parts(size());
  for (Face& face : faces) {
    const double share = FaceArea(positions, face) / 3;
    for (uint32_t& vertex : face) {
      vertex = weld[vertex];
      mass[vertex] += share;
      parts.Join(face[0], vertex);
    }
  }
  faces_around = FacesAroundVertices(size(), faces);
  const std::vector<uint32_t> rings = EdgeRings(size(), faces);
  twins.resize(rings.size());
  for (uint32_t h = 0; h < rings.size(); ++h) {
    const uint32_t twin = Twin(rings, h);
    twins[h] = twin != kNone && Tail(faces, twin) == Head(faces, h) ? twin : kNone;
  }
  part.assign(size(), kNone);
  part_areas.clear();
  for (uint32_t i = 0; i < size(); ++i) {
    if (faces_around[i].empty()) continue;
    if (parts.Find(i) == i) part_areas.push_back(0);
    part[i] = parts.Find(i) == i ? part_areas.size() - 1 : part[parts.Find(i)];
    part_areas[part[i]] += mass[i];
  }
  part_vertices = IndexLists::Collect(part_areas.size(), [&](const auto& add) {
    for (uint32_t i = 0; i < size(); ++i) {
      if (part[i] != kNone) add(part[i], i);
    }
  });
}

bool Sheet::IsAllSeams() const {
  const auto is_welded = [&](uint32_t i) { return weld[i] != i; };
  return 2 * static_cast<size_t>(std::ranges::count_if(Iota(size()), is_welded)) > size();
}

Vec3 Sheet::Centre(uint32_t face) const {
  const auto& [a, b, c] = faces[face];
  return (positions[a] + positions[b] + positions[c]) / 3;
}

Vec3 Sheet::CentreOf(std::span<const uint32_t> vertices) const {
  Eigen::Vector4d sum = Eigen::Vector4d::Zero();
  for (const uint32_t i : vertices) sum += mass[i] * positions[i].homogeneous();
  return sum.hnormalized();
}

Eigen::AlignedBox3d Sheet::BoxOf(std::span<const uint32_t> vertices) const {
  Eigen::AlignedBox3d box;
  for (const uint32_t i : vertices) box.extend(positions[i]);
  return box;
}

double Sheet::RoughMean(std::span<const uint32_t> vertices,
                        absl::FunctionRef<double(uint32_t)> value) const {
  constexpr size_t kSamples = 251;
  double sum = 0;
  double area = 0;
  for (size_t k = 0, count = std::min(kSamples, vertices.size()); k < count; ++k) {
    const uint32_t i = vertices[k * vertices.size() / count];
    sum += mass[i] * value(i);
    area += mass[i];
  }
  return sum / area;
}

std::vector<Sheet::Reached> Sheet::Spread(std::vector<Reached> seeds, double limit,
                                          absl::FunctionRef<double(uint32_t)> toll) const {
  const auto is_farther = [](const Reached& a, const Reached& b) {
    return std::tie(a.distance, a.vertex, a.seed) > std::tie(b.distance, b.vertex, b.seed);
  };
  std::priority_queue queue(is_farther, std::move(seeds));
  std::vector<double> best(size(), limit);
  std::vector<bool> done(size(), false);
  std::vector<Reached> reached;
  while (!queue.empty()) {
    const Reached here = queue.top();
    queue.pop();
    if (done[here.vertex]) continue;
    done[here.vertex] = true;
    reached.push_back(here);
    for (const uint32_t face : faces_around[here.vertex]) {
      const double own_toll = toll(face);
      for (const uint32_t next : faces[face]) {
        if (done[next]) continue;
        const double distance =
            here.distance + own_toll * (positions[next] - positions[here.vertex]).norm();
        if (!(distance < best[next])) continue;
        best[next] = distance;
        queue.push({next, distance, here.seed});
      }
    }
  }
  return reached;
}

std::vector<Sheet::Reached> Sheet::Spread(std::span<const uint32_t> seeds, double limit,
                                          absl::FunctionRef<double(uint32_t)> toll) const {
  std::vector<Reached> starts;
  for (const uint32_t seed : seeds) starts.push_back({seed});
  return Spread(std::move(starts), limit, toll);
}

}  // namespace smoothmap
