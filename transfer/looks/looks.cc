#include "transfer/looks/looks.h"

#include "asset/scene/materials.h"
#include "transfer/looks/uvs.h"

namespace smoothmap {
namespace {

void CarryColours(const Correspondence& link, const Asset& source, Asset& target, Notes& notes) {
  if (target.Has(kVertexColours)) notes.Add("the target's vertex colours are replaced");
  if (source.Has("COLOR_1")) notes.Add("only the source's first set of vertex colours is carried");
  const Geometry flat = source.Flat({{kVertexColours}});
  const std::vector<double>& given = flat.attributes.at(kVertexColours).values;
  const std::vector<float> pulled = link.Pull(std::vector<float>(given.begin(), given.end()), 4);
  for (const Instance& instance : target.instances) {
    Geometry& geometry = target.GeometryOf(instance);
    const auto own =
        std::span(pulled).subspan(4 * instance.first_vertex, 4 * geometry.vertex_count());
    geometry.attributes[kVertexColours] = {4, {own.begin(), own.end()}, {}};
    for (MorphTarget& morph : geometry.targets) morph.erase(kVertexColours);
  }
}

// Corners of one vertex that have the same UV share its row.
void SetUvs(const std::vector<Uv>& corner_uvs, const std::string& name, Geometry& geometry) {
  const CornerKinds kinds =
      SortCorners(geometry, [&](size_t a, size_t b) { return corner_uvs[a] == corner_uvs[b]; });
  Attribute& uvs = geometry.attributes[name] = {2, {}, kinds.of_corner};
  for (const uint32_t corner : kinds.corner) {
    const Uv uv = corner == kNone ? Uv{0, 1} : corner_uvs[corner];
    uvs.values.insert(uvs.values.end(), uv.begin(), uv.end());
  }
  for (MorphTarget& morph : geometry.targets) morph.erase(name);
}

// For a cloud: each point as a polygon of its own.
Status SetPointUvs(const UvTransfer& transfer, const Instance& instance, const std::string& name,
                   Geometry& geometry) {
  const size_t count = geometry.vertex_count();
  Attribute& uvs = geometry.attributes[name] = {2, {}, {}};
  SM_ASSIGN_OR_RETURN(const TransferredUvs carried,
                      transfer.Onto({Iota(count + 1), Iota(count)}, instance.first_vertex));
  for (const Uv& uv : carried.corner_uvs) uvs.values.insert(uvs.values.end(), uv.begin(), uv.end());
  for (MorphTarget& morph : geometry.targets) morph.erase(name);
  return OkStatus();
}

// The tangents belong to the first UV set.
void MakeWayForUvs(Asset& target, size_t set_count, const Carry& carry, Notes& notes) {
  for (size_t set = 0; set < set_count; ++set) {
    if (target.Has(UvSetName(set))) notes.Add("the target's UVs ({}) are replaced", UvSetName(set));
  }
  if (target.Has(kTangents)) notes.Add("the target's tangents are left out, with its UVs");
  if (!carry.materials && HasTextures(target))
    notes.Add("the target's textures were made for its own UVs, and now lie by the source's");
  for (const Instance& instance : target.instances) {
    Geometry& geometry = target.GeometryOf(instance);
    geometry.attributes.erase(kTangents);
    for (MorphTarget& morph : geometry.targets) morph.erase(kTangents);
  }
}

void NoteIfShattered(size_t stopped, size_t corners, Notes& notes) {
  constexpr double kMostShare = 0.2;
  const double share = static_cast<double>(stopped) / static_cast<double>(corners + 1);
  if (share <= kMostShare) return;
  notes.Add(
      "the source's UV charts are too small for the target's faces: {:.0f}% of their corners stop "
      "at a seam, so textures will smear; unwrap the target and use --bake",
      100 * share);
}

// Returns the source's material for each polygon of each instance.
StatusOr<std::vector<std::vector<uint32_t>>> CarryUvs(const Correspondence& link,
                                                      const Asset& source, Asset& target,
                                                      size_t set_count, Notes& notes) {
  std::vector<std::vector<uint32_t>> chosen(target.instances.size());
  for (size_t set = 0; set < std::max<size_t>(set_count, 1); ++set) {
    const std::string name = UvSetName(set);
    std::vector<Uv> uvs(source.mesh.triangles.size(), Uv{0, 1});
    std::vector<uint32_t> materials;
    {
      const Geometry flat = source.Flat({&name, 1});
      materials = TriangleMaterials(flat);
      std::vector<uint32_t> corners;
      ToMesh(flat, &corners);
      const Attribute* const given = flat.Find(name);
      for (size_t i = 0; given != nullptr && i < corners.size(); ++i) {
        if (const uint32_t row = given->corner_rows[corners[i]]; row != kNone)
          uvs[i] = {static_cast<float>((*given)[row][0]), static_cast<float>((*given)[row][1])};
      }
    }
    SM_RETURN_IF_ERROR(CheckStop(link.stop()));
    const UvTransfer transfer(link, uvs, materials);
    size_t corners = 0;
    size_t stopped = 0;
    for (size_t i = 0; i < chosen.size(); ++i) {
      Geometry& geometry = target.GeometryOf(target.instances[i]);
      SM_ASSIGN_OR_RETURN(TransferredUvs carried,
                          transfer.Onto(geometry.polygons, target.instances[i].first_vertex));
      if (set < set_count && geometry.polygons.size() > 0)
        SetUvs(carried.corner_uvs, name, geometry);
      if (set < set_count && geometry.polygons.size() == 0)
        SM_RETURN_IF_ERROR(SetPointUvs(transfer, target.instances[i], name, geometry));
      chosen[i] = std::move(carried.materials);
      corners += carried.corner_uvs.size();
      stopped += carried.stopped_corners;
    }
    if (set == 0 && set_count > 0) NoteIfShattered(stopped, corners, notes);
  }
  return chosen;
}

}  // namespace

Status CarryLooks(const Correspondence& link, const Asset& source, Asset& target,
                  const Carry& carry, Notes& notes) {
  if (carry.colours) CarryColours(link, source, target, notes);
  if (!carry.uvs && !carry.materials) return OkStatus();
  const size_t set_count = carry.uvs ? source.UvSetCount() : 0;
  if (carry.uvs) MakeWayForUvs(target, set_count, carry, notes);
  SM_ASSIGN_OR_RETURN(auto chosen, CarryUvs(link, source, target, set_count, notes));
  if (!carry.materials) return OkStatus();
  if (!carry.uvs && HasTextures(source))
    notes.Add("the source's textures fit its own UVs only: carry uvs too, or use --bake");
  if (source.scene.extensions_used.contains("KHR_materials_variants"))
    notes.Add("the source's material variants are not carried");
  Appearance appearance = source.scene.appearance;
  // The target's own colours were no part of that look.
  for (Material& material : appearance.materials) material.hides_colours |= !carry.colours;
  const uint32_t first = Append(std::move(appearance), target.scene.appearance);
  for (std::vector<uint32_t>& own : chosen) {
    for (uint32_t& material : own) material = material == kNone ? kNone : first + material;
  }
  CreditLook(source.scene, AssignMaterials(target, std::move(chosen), first, notes), target.scene,
             notes);
  return OkStatus();
}

}  // namespace smoothmap
