#include "core/surface/glue/manifold.h"

#include "core/base/disjoint_sets.h"
#include "core/surface/mesh/connectivity.h"

namespace smoothmap {
namespace {

std::vector<uint32_t> OpposedTwins(size_t vertex_count, std::span<const Face> faces) {
  const std::vector<uint32_t> rings = EdgeRings(vertex_count, faces);
  std::vector<uint32_t> twins(rings.size());
  for (uint32_t h = 0; h < twins.size(); ++h) {
    const uint32_t twin = Twin(rings, h);
    twins[h] = twin != kNone && Tail(faces, h) == Head(faces, twin) ? twin : kNone;
  }
  return twins;
}

}  // namespace

Manifold Manifold::Of(std::span<const Vec3> positions, std::span<const Face> faces,
                      std::vector<uint32_t> kept) {
  std::vector<Face> own;
  own.reserve(kept.size());
  for (const uint32_t f : kept) own.push_back(faces[f]);
  const std::vector<uint32_t> twins = OpposedTwins(positions.size(), own);
  DisjointSets pieces(own.size());
  DisjointSets fans(twins.size());  // of corners, each named by the half-edge that leaves it
  for (uint32_t h = 0; h < twins.size(); ++h) {
    if (twins[h] == kNone) continue;
    pieces.Join(h / 3, twins[h] / 3);
    fans.Join(h, NextHalfEdge(twins[h]));
  }
  std::vector<double> areas(own.size(), 0);
  for (uint32_t f = 0; f < own.size(); ++f) areas[pieces.Find(f)] += FaceArea(positions, own[f]);
  const uint32_t largest = std::ranges::max_element(areas) - areas.begin();

  Manifold manifold;
  std::vector<uint32_t> new_half_edge(twins.size(), kNone);
  std::vector<uint32_t> vertex_of_fan(twins.size(), kNone);
  for (uint32_t f = 0; f < own.size(); ++f) {
    if (pieces.Find(f) != largest) continue;
    manifold.given_face.push_back(kept[f]);
    Face& face = manifold.faces.emplace_back();
    for (uint32_t c = 0; c < 3; ++c) {
      uint32_t& vertex = vertex_of_fan[fans.Find(3 * f + c)];
      if (vertex == kNone) {
        vertex = manifold.positions.size();
        manifold.positions.push_back(positions[own[f][c]]);
        manifold.given_vertex.push_back(own[f][c]);
      }
      face[c] = vertex;
      new_half_edge[3 * f + c] = manifold.twins.size();
      manifold.twins.push_back(twins[3 * f + c]);
    }
  }
  for (uint32_t& twin : manifold.twins) twin = twin == kNone ? kNone : new_half_edge[twin];
  return manifold;
}

std::vector<uint32_t> Manifold::Edges() const {
  std::vector<uint32_t> edges = Iota(twins.size());
  std::erase_if(edges, [&](uint32_t h) { return twins[h] < h; });
  return edges;
}

std::vector<Link> Manifold::Links(std::span<const uint32_t> edges) const {
  std::vector<Link> links;
  links.reserve(edges.size());
  for (const uint32_t h : edges) {
    const uint32_t from = Tail(faces, h);
    const uint32_t to = Head(faces, h);
    links.push_back({from, to, (positions[from] - positions[to]).norm()});
  }
  return links;
}

std::vector<std::vector<uint32_t>> Manifold::Rims() const {
  std::vector<uint32_t> leaving(positions.size(), kNone);  // a fan has at most one
  for (uint32_t h = 0; h < twins.size(); ++h) {
    if (twins[h] == kNone) leaving[Tail(faces, h)] = h;
  }
  std::vector<std::vector<uint32_t>> rims;
  for (uint32_t first = 0; first < leaving.size(); ++first) {
    if (leaving[first] == kNone) continue;
    std::vector<uint32_t>& rim = rims.emplace_back();
    for (uint32_t vertex = first; leaving[vertex] != kNone; vertex = Head(faces, rim.back()))
      rim.push_back(std::exchange(leaving[vertex], kNone));
  }
  return rims;
}

// By Euler's formula.
bool Manifold::HasHandles() const {
  const size_t edges = (twins.size() + std::ranges::count(twins, kNone)) / 2;
  return positions.size() + faces.size() + Rims().size() < edges + 2;
}

}  // namespace smoothmap
