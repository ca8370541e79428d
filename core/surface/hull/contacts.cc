#include "core/surface/hull/contacts.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/surface/hull/part_graph.h"
#include "core/surface/hull/seams.h"

namespace smoothmap {
namespace {

std::vector<SkinPoint> SkinsUnder(const Blocks& blocks, const Parts& parts,
                                  const TriangleIndex& index) {
  std::vector<SkinPoint> skins(blocks.surface.quads.size());
  ForEachBlock(skins.size(), 1024, [&](size_t begin, size_t end) {
    for (size_t q = begin; q < end; ++q) {
      const FacePoint point = index.Closest(blocks.to_parts * blocks.surface.quads[q].Centre());
      const Face& face = parts.faces[point.face];
      skins[q] = {index.PositionOf(point), AreaNormal(parts.positions, face).normalized(), face,
                  face[point.HeaviestCorner()], parts.PartOf(point.face)};
    }
  });
  return skins;
}

bool OnlyTouch(const SkinPoint& a, const SkinPoint& b, PartGraph::Search& search, double unit) {
  constexpr double kWidestContact = 0.04;  // beyond that, it is the cap of an opening
  // The longest detours that make it a fold. That between parts allows for half a ring of a joint
  // not being seen as a seam.
  constexpr double kWithinAPart = 0.02;
  constexpr double kBetweenParts = 0.25;
  const double gap = (a.position - b.position).norm();
  return gap < kWidestContact * unit &&
         search.AreFarApart(a.face, b.face,
                            gap + (a.part == b.part ? kWithinAPart : kBetweenParts) * unit);
}

struct Cut {
  double agreement;  // of the two normals
  uint32_t edge;
  uint32_t twin;
};

// Joins each piece that was cut off, around the cut that looks most like a seam. Crumbs are
// dropped.
void MendCutOffPieces(std::vector<Cut> cuts, double radius, VoxelSurface& surface) {
  constexpr size_t kCrumbsInASurface = 2000;
  const std::vector<std::vector<uint32_t>> pieces = surface.Pieces();
  std::vector<uint32_t> piece_of(surface.quads.size(), kNone);
  for (uint32_t p = 0; p < pieces.size() && pieces[p].size() * kCrumbsInASurface > piece_of.size();
       ++p) {
    for (const uint32_t q : pieces[p]) piece_of[q] = p;
  }
  const auto sides = [&](const Cut& cut) -> std::pair<uint32_t, uint32_t> {
    return std::minmax(piece_of[cut.edge / 4], piece_of[cut.twin / 4]);
  };
  std::erase_if(cuts, [&](const Cut& cut) {
    return sides(cut).first == sides(cut).second || sides(cut).second == kNone;
  });
  std::ranges::stable_sort(cuts, std::greater(), &Cut::agreement);
  DisjointSets joined(pieces.size());
  for (const Cut& best : cuts) {
    const auto [a, b] = sides(best);
    if (joined.Find(a) == joined.Find(b)) continue;
    joined.Join(a, b);
    const Vec3 centre = surface.quads[best.edge / 4].Centre();
    for (const Cut& cut : cuts) {
      if (sides(cut) != sides(best) ||
          (surface.quads[cut.edge / 4].Centre() - centre).norm() > radius)
        continue;
      surface.twins[cut.edge] = cut.twin;
      surface.twins[cut.twin] = cut.edge;
    }
  }
}

}  // namespace

Status CutContacts(const Parts& parts, const TriangleIndex& index, Blocks& blocks,
                   const StopCheck& stop) {
  VoxelSurface& surface = blocks.surface;
  const std::vector<SkinPoint> skins = SkinsUnder(blocks, parts, index);
  const PartGraph graph(parts, FindSeams(surface, skins, parts.positions.size()), blocks.voxel);
  std::vector<uint8_t> only_touches(surface.twins.size(), 0);
  ForEachBlock(surface.twins.size(), 8192, [&](size_t begin, size_t end) {
    PartGraph::Search search(graph);
    for (size_t edge = Stopped(stop) ? end : begin; edge < end; ++edge) {
      if (edge < surface.twins[edge] &&
          OnlyTouch(skins[edge / 4], skins[surface.twins[edge] / 4], search, blocks.unit))
        only_touches[edge] = 1;
    }
  });
  SM_RETURN_IF_ERROR(CheckStop(stop));
  std::vector<Cut> cuts;
  for (uint32_t edge = 0; edge < surface.twins.size(); ++edge) {
    const uint32_t twin = surface.twins[edge];
    if (only_touches[edge] != 0)
      cuts.push_back({skins[edge / 4].normal.dot(skins[twin / 4].normal), edge, twin});
  }
  if (cuts.empty()) return OkStatus();
  VoxelSurface cut_up = surface;
  for (const Cut& cut : cuts) cut_up.twins[cut.edge] = cut_up.twins[cut.twin] = kNone;
  constexpr double kMendedRadius = 0.03;
  MendCutOffPieces(std::move(cuts), kMendedRadius * blocks.unit / blocks.voxel, cut_up);
  // A tangle, such as a bush, would crumble.
  const std::vector<uint32_t> largest = cut_up.Pieces()[0];
  if (10 * largest.size() > 9 * surface.quads.size()) surface = cut_up.Only(largest);
  return OkStatus();
}

}  // namespace smoothmap
