#include <set>

#include "client/formats/writers.h"
#include "core/base/text.h"

namespace smoothmap {

namespace {

constexpr const char* kNoMaterial = "(null)";

// One word each, and distinct, whatever the file called them.
std::vector<std::string> MaterialNames(const Appearance& appearance) {
  std::vector<std::string> names;
  std::set<std::string> taken = {"", kNoMaterial};
  for (const Material& material : appearance.materials) {
    std::string name = PlainWord(material.name);
    while (!taken.insert(name).second) name += fmt::format("_{}", names.size());
    names.push_back(std::move(name));
  }
  return names;
}

}  // namespace

std::string FormatMtl(const Appearance& appearance, const std::vector<std::string>& image_files) {
  const std::vector<std::string> names = MaterialNames(appearance);
  std::string text;
  for (size_t m = 0; m < names.size(); ++m) {
    const Material& material = appearance.materials[m];
    const auto [red, green, blue, alpha] = material.colour;
    text += fmt::format("newmtl {}\nKd {} {} {}\nd {}\n", names[m], red, green, blue, alpha);
    for (const std::string& statement : material.statements) text += Printable(statement) + "\n";
    auto maps = material.maps;
    if (maps.empty() && material.colour_image != kNone)
      maps.emplace_back("map_Kd", material.colour_image);
    for (const auto& [statement, image] : maps) {
      if (!image_files[image].empty())
        text += fmt::format("{} {}\n", Printable(statement), image_files[image]);
    }
    text += "\n";
  }
  return text;
}

std::string FormatObj(const Asset& asset, const std::string& material_file) {
  const std::vector<std::string> names = MaterialNames(asset.appearance);
  std::string text;
  if (!material_file.empty()) text += fmt::format("mtllib {}\n", material_file);
  for (size_t i = 0; i < asset.vertex_count(); ++i) {
    const double* const p = &asset.positions[3 * i];
    text += fmt::format("v {} {} {}", p[0], p[1], p[2]);
    for (size_t c = 0; c < 3 && !asset.colours.empty(); ++c)
      text += fmt::format(" {:.4f}", asset.colours[i][c]);
    text += '\n';
  }
  for (const auto& [u, v] : asset.uvs) text += fmt::format("vt {} {}\n", u, v);
  uint32_t material = kNone;
  for (size_t p = 0; p < asset.polygons.size(); ++p) {
    if (!asset.polygon_materials.empty() && asset.polygon_materials[p] != material) {
      material = asset.polygon_materials[p];
      text += fmt::format("usemtl {}\n", material == kNone ? kNoMaterial : names[material]);
    }
    text += 'f';
    for (uint32_t corner = asset.polygons.starts[p]; corner < asset.polygons.starts[p + 1];
         ++corner) {
      text += fmt::format(" {}", asset.polygons.items[corner] + 1);
      if (!asset.corner_uvs.empty() && asset.corner_uvs[corner] != kNone) {
        text += fmt::format("/{}", asset.corner_uvs[corner] + 1);
      }
    }
    text += '\n';
  }
  return text;
}

}  // namespace smoothmap
