#include <algorithm>
#include <cmath>

#include "asset/formats/ply/ply.h"
#include "asset/text/binary.h"

namespace smoothmap {
namespace {

// The narrow types, which every reader knows, wherever they lose nothing.
struct PlyLayout {
  PlyLayout(const Geometry& flat, size_t texture_count)
      : normals(flat.Find(kNormals)),
        colours(flat.Find(kVertexColours)),
        uvs(flat.Find(UvSetName(0))),
        numbers_textures(texture_count > 1) {
    floats = std::ranges::all_of(
        flat.positions, [](double x) { return std::abs(x) < 1e38 && static_cast<float>(x) == x; });
    for (size_t p = 0; p < flat.polygons.size(); ++p) short_lists &= flat.polygons[p].size() < 128;
  }

  const Attribute* normals;
  const Attribute* colours;
  const Attribute* uvs;
  bool numbers_textures;
  bool floats;
  bool short_lists = true;
};

std::string PlyHeaderOf(const Geometry& flat, const PlyLayout& layout,
                        std::span<const std::string> texture_files) {
  const char* const count_type = layout.short_lists ? "uchar" : "int";
  std::string text = "ply\nformat binary_little_endian 1.0\n";
  for (const std::string& file : texture_files)
    text += fmt::format("comment TextureFile {}\n", file);
  text += fmt::format("element vertex {0}\nproperty {1} x\nproperty {1} y\nproperty {1} z\n",
                      flat.vertex_count(), layout.floats ? "float" : "double");
  if (layout.normals != nullptr)
    text += "property float nx\nproperty float ny\nproperty float nz\n";
  if (layout.colours != nullptr)
    text += "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha\n";
  if (flat.polygons.size() == 0)
    return text + (layout.uvs != nullptr ? "property float s\nproperty float t\n" : "") +
           "end_header\n";
  text += fmt::format("element face {}\nproperty list {} int vertex_indices\n",
                      flat.polygons.size(), count_type);
  if (layout.uvs != nullptr) text += fmt::format("property list {} float texcoord\n", count_type);
  if (layout.numbers_textures) text += "property int texnumber\n";
  return text + "end_header\n";
}

// PLY has one normal a vertex: that of its last corner.
std::vector<Eigen::Vector3f> NormalsByVertex(const Geometry& flat, const Attribute& normals) {
  std::vector<Eigen::Vector3f> by_vertex(flat.vertex_count(), Eigen::Vector3f::Zero());
  for (size_t i = 0; flat.polygons.size() == 0 && i < by_vertex.size(); ++i)
    by_vertex[i] = Vec3(normals[i].data()).cast<float>();
  for (size_t corner = 0; corner < flat.polygons.items.size(); ++corner) {
    if (const uint32_t row = normals.RowAt(flat.polygons, corner); row != kNone)
      by_vertex[flat.polygons.items[corner]] = Vec3(normals[row].data()).cast<float>();
  }
  return by_vertex;
}

void AppendPlyVertices(const Geometry& flat, const PlyLayout& layout, std::string& bytes) {
  std::vector<Eigen::Vector3f> normals;
  if (layout.normals != nullptr) normals = NormalsByVertex(flat, *layout.normals);
  for (size_t i = 0; i < flat.vertex_count(); ++i) {
    for (const double x : std::span(flat.positions).subspan(3 * i, 3))
      layout.floats ? AppendValue(bytes, static_cast<float>(x)) : AppendValue(bytes, x);
    if (!normals.empty()) bytes += BytesIn(normals[i]);
    for (size_t c = 0; c < 4 && layout.colours != nullptr; ++c) {
      const double value = (*layout.colours)[i][c];
      AppendValue<uint8_t>(bytes, std::lround(255 * (c < 3 ? ToSrgb(value) : value)));
    }
    if (flat.polygons.size() > 0 || layout.uvs == nullptr) continue;
    AppendValue<float>(bytes, (*layout.uvs)[i][0]);
    AppendValue<float>(bytes, 1 - (*layout.uvs)[i][1]);
  }
}

}  // namespace

std::string FormatPly(const Geometry& flat, std::span<const std::string> texture_files) {
  const PlyLayout layout(flat, texture_files.size());
  std::string bytes = PlyHeaderOf(flat, layout, texture_files);
  AppendPlyVertices(flat, layout, bytes);
  const auto append_count = [&](size_t count) {
    layout.short_lists ? AppendValue<uint8_t>(bytes, count) : AppendValue<uint32_t>(bytes, count);
  };
  const IndexLists& polygons = flat.polygons;
  for (size_t p = 0; p < polygons.size(); ++p) {
    append_count(polygons[p].size());
    bytes += BytesIn(polygons[p]);
    if (layout.uvs != nullptr) append_count(2 * polygons[p].size());
    for (size_t c = polygons.starts[p]; layout.uvs != nullptr && c < polygons.starts[p + 1]; ++c) {
      const uint32_t row = layout.uvs->RowAt(polygons, c);
      AppendValue<float>(bytes, row == kNone ? 0 : (*layout.uvs)[row][0]);
      AppendValue<float>(bytes, row == kNone ? 0 : 1 - (*layout.uvs)[row][1]);
    }
    if (layout.numbers_textures) AppendValue(bytes, flat.MaterialOf(p));  // kNone is -1
  }
  return bytes;
}

}  // namespace smoothmap
