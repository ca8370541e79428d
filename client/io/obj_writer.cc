#include <iterator>

#include "client/io/writers.h"

namespace smoothmap {

std::string FormatObj(const Asset& asset) {
  std::string text;
  const auto out = std::back_inserter(text);
  for (const std::string& file : asset.material_files) fmt::format_to(out, "mtllib {}\n", file);
  for (size_t i = 0; i < asset.vertex_count(); ++i) {
    const double* const p = &asset.positions[3 * i];
    fmt::format_to(out, "v {} {} {}", p[0], p[1], p[2]);
    for (size_t c = 0; c < 3 && !asset.colours.empty(); ++c)
      fmt::format_to(out, " {:.4f}", asset.colours[i][c]);
    text += '\n';
  }
  for (const auto& [u, v] : asset.uvs) fmt::format_to(out, "vt {} {}\n", u, v);
  uint32_t material = kNone;
  for (size_t p = 0; p < asset.polygons.size(); ++p) {
    if (!asset.polygon_materials.empty() && asset.polygon_materials[p] != material) {
      material = asset.polygon_materials[p];
      fmt::format_to(out, "usemtl {}\n",
                     material == kNone ? "default" : asset.material_names[material]);
    }
    text += 'f';
    for (uint32_t corner = asset.polygons.starts[p]; corner < asset.polygons.starts[p + 1];
         ++corner) {
      fmt::format_to(out, " {}", asset.polygons.items[corner] + 1);
      if (!asset.corner_uvs.empty() && asset.corner_uvs[corner] != kNone) {
        fmt::format_to(out, "/{}", asset.corner_uvs[corner] + 1);
      }
    }
    text += '\n';
  }
  return text;
}

}  // namespace smoothmap
