#include "asset/formats/gltf/conform.h"

#include <algorithm>

#include "asset/image/png.h"
#include "asset/materials/shading.h"
#include "asset/materials/translate.h"
#include "asset/scene/limits.h"
#include "asset/scene/tidy.h"
#include "core/base/text.h"

namespace smoothmap::gltf {
namespace {

// Whether a texture can show the image. Other formats than PNG and JPEG need an extension.
bool MakeUsable(Image& image, bool through_extension, const StopCheck& stop) {
  const std::string_view extension = ImageExtensionOf(image.bytes);
  if (extension == ".png" || extension == ".jpg") return true;
  if (!extension.empty() && through_extension) return true;
  if (Stopped(stop)) return false;
  const StatusOr<Pixels> pixels = Pixels::Decode(image.bytes);
  if (pixels.ok()) image.bytes = FormatPng(*pixels, stop);
  return pixels.ok();
}

// Sets are numbered without gaps. Those that are missing, up to `least_count`, get `fill`.
void CompleteSets(Geometry& geometry, std::string_view prefix, size_t least_count, size_t width,
                  double fill) {
  bool needed = false;
  for (size_t set = kMaxUvSets + 1; set-- > 0;) {
    const std::string name = fmt::format("{}_{}", prefix, set);
    needed = needed || set < least_count || geometry.attributes.contains(name);
    if (needed && !geometry.attributes.contains(name))
      geometry.attributes[name] = {
          width, std::vector<double>(width * geometry.vertex_count(), fill), {}};
  }
}

// Viewers multiply by COLOR_0 and ignore COLOR_1, so colours that a material hides move there.
void SetHiddenColoursAside(Geometry& geometry, const Appearance& appearance, Notes& notes) {
  if (!geometry.attributes.contains(kVertexColours)) return;
  Attribute shown = geometry.attributes[kVertexColours];
  bool hidden = false;
  for (size_t p = 0; p < geometry.polygons.size(); ++p) {
    const uint32_t material = geometry.MaterialOf(p);
    if (material == kNone || !appearance.materials[material].hides_colours) continue;
    hidden = true;
    for (size_t c = geometry.polygons.starts[p]; c < geometry.polygons.starts[p + 1]; ++c) {
      if (const uint32_t row = shown.RowAt(geometry.polygons, c); row != kNone)
        std::ranges::fill(shown[row], 1);
    }
  }
  if (!hidden || shown.values == geometry.attributes[kVertexColours].values) return;
  size_t set = 1;
  while (geometry.attributes.contains(fmt::format("COLOR_{}", set))) ++set;
  geometry.attributes[fmt::format("COLOR_{}", set)] =
      std::exchange(geometry.attributes[kVertexColours], std::move(shown));
  for (MorphTarget& target : geometry.targets) target.erase(kVertexColours);
  notes.Add("the vertex colours are in COLOR_{}, so that they do not tint the materials", set);
}

void Triangulate(SceneMesh& mesh) {
  std::vector<std::vector<uint32_t>> first_triangles(mesh.geometries.size());
  for (size_t g = 0; g < mesh.geometries.size(); ++g) {
    Geometry& geometry = mesh.geometries[g];
    for (size_t p = 0; p <= geometry.polygons.size(); ++p)
      first_triangles[g].push_back(geometry.polygons.starts[p] - 2 * p);
    if (geometry.polygons.items.size() == 3 * geometry.polygons.size()) continue;
    std::vector<uint32_t> corners;
    IndexLists triangles = ToGeometry(ToMesh(geometry, &corners)).polygons;
    geometry.polygon_materials = TriangleMaterials(geometry);
    geometry.polygons = std::move(triangles);
    for (auto& [name, attribute] : geometry.attributes) {
      if (attribute.corner_rows.empty()) continue;
      std::vector<uint32_t> rows = corners;
      for (uint32_t& row : rows) row = attribute.corner_rows[row];
      attribute.corner_rows = std::move(rows);
    }
  }
  for (Primitive& primitive : mesh.primitives) {
    primitive.first_polygon = first_triangles[primitive.geometry][primitive.first_polygon];
    primitive.end_polygon = first_triangles[primitive.geometry][primitive.end_polygon];
  }
}

void NoteGroupings(const Geometry& geometry, Notes& notes) {
  std::set<std::string> names;
  for (const Grouping& grouping : geometry.groupings) {
    if (grouping.keyword != 's') names.insert(grouping.name);
  }
  if (names.size() < 2) return;
  notes.Add("GLB has the objects and groups {} as one mesh; write OBJ to keep them",
            Listed(std::vector(names.begin(), names.end())));
}

}  // namespace

void ConformMaterials(Scene& scene, Notes& notes, const StopCheck& stop) {
  Appearance& appearance = scene.appearance;
  TranslateToGltf(appearance, notes, stop);
  for (Material& material : appearance.materials) {
    FilterTextureUses(material.gltf, [&](const std::string& role, Json& use) {
      Json& texture = appearance.textures[IndexOrNone(use["index"], kNone)];
      bool usable = true;
      ForEachImageOf(texture, [&](Json& index) {
        usable = usable && MakeUsable(appearance.images[IndexOrNone(index, kNone)],
                                      &index != &Member(texture, "source"), stop);
      });
      if (!usable) {
        notes.Add(
            "the {} of the material {} is left out: GLB needs an image that is or can become "
            "PNG or JPEG",
            Printable(role), Quoted(material.name));
      }
      return usable;
    });
  }
  RemoveUnusedTextures(scene);
  // An unusable image is still there if an unknown extension may name it by its number.
  for (Image& image : appearance.images) {
    if (ImageExtensionOf(image.bytes).empty())
      image.bytes = FormatPng(Pixels{1, 1, {{255, 255, 255, 255}}});
  }
}

void ConformMeshes(Scene& scene, Notes& notes, const StopCheck& stop) {
  std::vector<size_t> sets_needed;
  for (Material& material : scene.appearance.materials) {
    size_t& count = sets_needed.emplace_back(0);
    FilterTextureUses(material.gltf, [&](const std::string& /*role*/, Json& use) {
      count = std::max(count, UvSetOf(use) + 1);
      return true;
    });
  }
  for (SceneMesh& mesh : scene.meshes) {
    Triangulate(mesh);
    for (Geometry& geometry : mesh.geometries) {
      NoteGroupings(geometry, notes);
      const bool lacks_normals = !scene.from_gltf && geometry.polygons.size() > 0;
      if (lacks_normals || geometry.attributes.contains(kNormals)) CompleteNormals(geometry, stop);
      SetHiddenColoursAside(geometry, scene.appearance, notes);
      size_t needed = 0;
      for (const uint32_t material : geometry.polygon_materials)
        needed = std::max(needed, material == kNone ? 0 : sets_needed[material]);
      if (needed > 0 && !geometry.attributes.contains(UvSetName(needed - 1)))
        notes.Add("a texture shows as one colour, since its mesh has no {}", UvSetName(needed - 1));
      CompleteSets(geometry, "TEXCOORD", needed, 2, 0);
      CompleteSets(geometry, "COLOR", 0, 3, 1);
    }
  }
}

}  // namespace smoothmap::gltf
