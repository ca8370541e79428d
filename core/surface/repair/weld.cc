#include "core/surface/repair/weld.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/numeric/search/point_index.h"
#include "core/surface/mesh/connectivity.h"

namespace smoothmap {
namespace {

// Seams may gape by this much of the mesh's half-width, as rounding to six digits leaves them,
// but by no more than a small share of the edges that meet there.
constexpr double kSeamGap = 2e-5;
constexpr double kSeamGapOfEdge = 0.05;

// For each vertex, the one that stands for its place in space.
using Places = std::vector<uint32_t>;

Face Renamed(const Face& face, const Places& places) {
  return {places[face[0]], places[face[1]], places[face[2]]};
}

// Drops the faces that, by their corners' places, are a line or the same as an earlier face.
void DropRedundantFaces(WorkingMesh& mesh, const Places& places) {
  mesh.report.degenerate_faces += mesh.DropFaces([&](size_t f) {
    const Face face = Renamed(mesh.faces[f], places);
    return face[0] == face[1] || face[1] == face[2] || face[2] == face[0];
  });
  const IndexLists by_lowest = IndexLists::Collect(places.size(), [&](const auto& add) {
    for (uint32_t f = 0; f < mesh.faces.size(); ++f) {
      add(std::ranges::min(Renamed(mesh.faces[f], places)), f);
    }
  });
  std::vector<bool> repeats(mesh.faces.size(), false);
  std::vector<std::tuple<uint32_t, uint64_t, uint32_t>> keyed;  // highest, sum, face
  for (size_t place = 0; place < places.size(); ++place) {
    keyed.clear();
    for (const uint32_t f : by_lowest[place]) {
      const Face face = Renamed(mesh.faces[f], places);
      keyed.emplace_back(std::ranges::max(face), uint64_t{face[0]} + face[1] + face[2], f);
    }
    std::sort(keyed.begin(), keyed.end());
    for (size_t i = 1; i < keyed.size(); ++i) {
      const auto& [highest, sum, f] = keyed[i];
      repeats[f] = highest == std::get<0>(keyed[i - 1]) && sum == std::get<1>(keyed[i - 1]);
    }
  }
  mesh.report.repeated_faces += mesh.DropFaces([&](size_t f) { return bool{repeats[f]}; });
}

void ApplyWelds(WorkingMesh& mesh) {
  for (Face& face : mesh.faces) {
    for (uint32_t& vertex : face) vertex = mesh.welds.Find(vertex);
  }
  DropRedundantFaces(mesh, Iota(mesh.positions.size()));
}

std::vector<uint32_t> OpenHalfEdges(const WorkingMesh& mesh) {
  const std::vector<uint32_t> rings = EdgeRings(mesh.positions.size(), mesh.faces);
  std::vector<uint32_t> open;
  for (uint32_t h = 0; h < rings.size(); ++h) {
    if (rings[h] == h) open.push_back(h);
  }
  return open;
}

// The ends of open edges, ascending, each with the gap that it may be welded across.
std::vector<std::pair<uint32_t, double>> OpenVertices(const WorkingMesh& mesh) {
  std::vector<double> gaps(mesh.positions.size(), -1);
  for (const uint32_t h : OpenHalfEdges(mesh)) {
    const uint32_t a = Tail(mesh.faces, h);
    const uint32_t b = Head(mesh.faces, h);
    const double gap = kSeamGapOfEdge * (mesh.positions[a] - mesh.positions[b]).norm();
    for (const uint32_t end : {a, b})
      gaps[end] = std::min(gaps[end] < 0 ? kSeamGap : gaps[end], gap);
  }
  std::vector<std::pair<uint32_t, double>> open;
  for (uint32_t vertex = 0; vertex < gaps.size(); ++vertex) {
    if (gaps[vertex] >= 0) open.emplace_back(vertex, gaps[vertex]);
  }
  return open;
}

// Open vertices share a place when they lie within each other's gap; all others have their own.
Places SeamPlaces(const WorkingMesh& mesh, std::vector<std::pair<uint32_t, double>> open) {
  DisjointSets together(mesh.positions.size());
  std::sort(open.begin(), open.end(), [&](const auto& a, const auto& b) {
    const Vec3& p = mesh.positions[a.first];
    const Vec3& q = mesh.positions[b.first];
    return std::tie(p[0], p[1], p[2], a.first) < std::tie(q[0], q[1], q[2], b.first);
  });
  std::vector<Vec3> distinct;
  std::vector<std::pair<uint32_t, double>> owners;
  for (const auto& [vertex, gap] : open) {
    if (distinct.empty() || distinct.back() != mesh.positions[vertex]) {
      distinct.push_back(mesh.positions[vertex]);
      owners.emplace_back(vertex, gap);
    }
    together.Join(owners.back().first, vertex);
    owners.back().second = std::min(owners.back().second, gap);
  }
  const PointIndex index(distinct);
  for (size_t i = 0; i < distinct.size(); ++i) {
    for (const uint32_t j : index.Nearest(distinct[i], 8)) {
      const double gap = std::min(owners[i].second, owners[j].second);
      if ((distinct[i] - distinct[j]).norm() <= gap)
        together.Join(owners[i].first, owners[j].first);
    }
  }
  Places places(mesh.positions.size());
  for (uint32_t vertex = 0; vertex < places.size(); ++vertex)
    places[vertex] = together.Find(vertex);
  return places;
}

class SeamStitcher {
 public:
  SeamStitcher(WorkingMesh& mesh, const Places& places) : mesh_(mesh), places_(places) {
    double volume = 0;
    for (const Face& face : mesh.faces) {
      volume += mesh.positions[face[0]].dot(AreaNormal(mesh.positions, face));
    }
    wound_outward_ = volume >= 0;
  }

  // Joins open half-edges that all lie between the same two places.
  void Stitch(std::vector<uint32_t>& bundle) {
    if (bundle.size() > 2 && SortIntoSolids(bundle)) {
      for (size_t i = 0; i < bundle.size(); i += 2) Join(bundle[i], bundle[i + 1]);
    } else {
      for (size_t i = 1; i < bundle.size(); ++i) Join(bundle[0], bundle[i]);
    }
  }

 private:
  bool Ascends(uint32_t h) const {
    return places_[Tail(mesh_.faces, h)] < places_[Head(mesh_.faces, h)];
  }

  std::pair<uint32_t, uint32_t> Ends(uint32_t h) const {
    const uint32_t tail = Tail(mesh_.faces, h);
    const uint32_t head = Head(mesh_.faces, h);
    return Ascends(h) ? std::pair(tail, head) : std::pair(head, tail);
  }

  void Join(uint32_t a, uint32_t b) {
    mesh_.welds.Join(Ends(a).first, Ends(b).first);
    mesh_.welds.Join(Ends(a).second, Ends(b).second);
  }

  // Where solids touch along an edge, as lips do in a soup, the faces around it bound inside and
  // outside by turns. Orders them so that each pair bounds one inside; false if they do not.
  bool SortIntoSolids(std::vector<uint32_t>& bundle) const {
    const Vec3& origin = mesh_.positions[Ends(bundle[0]).first];
    const Vec3 axis = (mesh_.positions[Ends(bundle[0]).second] - origin).normalized();
    const Vec3 x = axis.unitOrthogonal();
    const Vec3 y = axis.cross(x);
    std::vector<std::pair<double, uint32_t>> around;
    for (const uint32_t h : bundle) {
      const Vec3 apex = mesh_.positions[Head(mesh_.faces, NextHalfEdge(h))] - origin;
      const double angle = std::atan2(apex.dot(y), apex.dot(x));
      if (std::isnan(angle)) return false;
      around.emplace_back(angle, h);
    }
    std::sort(around.begin(), around.end());
    // An ascending half-edge's normal points towards greater angles.
    const size_t first = Ascends(around[0].second) == wound_outward_ ? 1 : 0;
    for (size_t i = 0; i < bundle.size(); ++i)
      bundle[i] = around[(first + i) % bundle.size()].second;
    for (size_t i = 0; i < bundle.size(); ++i) {
      if (Ascends(bundle[i]) == Ascends(bundle[(i + 1) % bundle.size()])) return false;
    }
    return true;
  }

  WorkingMesh& mesh_;
  const Places& places_;
  bool wound_outward_;
};

void StitchSeams(WorkingMesh& mesh, const Places& places) {
  std::vector<std::pair<uint64_t, uint32_t>> open;  // both places, half-edge
  for (const uint32_t h : OpenHalfEdges(mesh)) {
    const auto [low, high] = std::minmax(places[Tail(mesh.faces, h)], places[Head(mesh.faces, h)]);
    open.emplace_back(uint64_t{low} << 32 | high, h);
  }
  std::sort(open.begin(), open.end());
  SeamStitcher stitcher(mesh, places);
  std::vector<uint32_t> bundle;
  for (size_t i = 0; i < open.size(); ++i) {
    bundle.push_back(open[i].second);
    if (i + 1 < open.size() && open[i + 1].first == open[i].first) continue;
    stitcher.Stitch(bundle);
    bundle.clear();
  }
}

}  // namespace

void Weld(WorkingMesh& mesh) {
  for (uint32_t h = 0; h < 3 * mesh.faces.size(); ++h) {
    const uint32_t a = Tail(mesh.faces, h);
    const uint32_t b = Head(mesh.faces, h);
    if (mesh.positions[a] == mesh.positions[b]) mesh.welds.Join(a, b);
  }
  ApplyWelds(mesh);
  if (auto open = OpenVertices(mesh); !open.empty()) {
    const Places places = SeamPlaces(mesh, std::move(open));
    DropRedundantFaces(mesh, places);
    StitchSeams(mesh, places);
    ApplyWelds(mesh);
  }
  for (uint32_t vertex = 0; vertex < mesh.positions.size(); ++vertex) {
    mesh.report.welded_vertices += mesh.welds.Find(vertex) != vertex ? 1 : 0;
  }
}

}  // namespace smoothmap
