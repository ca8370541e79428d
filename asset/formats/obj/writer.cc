#include <fmt/format.h>

#include <set>

#include "asset/formats/obj/obj.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

constexpr const char* kNoMaterial = "(null)";

// A name that stays within its line.
std::string OneLine(std::string_view name) {
  std::string text = Printable(name);
  if (text.ends_with('\\')) text += '_';
  return text;
}

// Distinct, whatever the file called them.
std::vector<std::string> MaterialNames(const Appearance& appearance) {
  std::vector<std::string> names;
  std::set<std::string> taken = {"", kNoMaterial};
  for (const Material& material : appearance.materials) {
    std::string name = OneLine(material.name);
    while (!taken.insert(name).second) name += fmt::format("_{}", names.size());
    names.push_back(std::move(name));
  }
  return names;
}

bool GoesOn(size_t line, const StopCheck& stop) { return line % 16'384 != 0 || !Stopped(stop); }

void AppendVertices(const Geometry& flat, const StopCheck& stop, std::string& text) {
  const auto out = std::back_inserter(text);
  const Attribute* const colours = flat.Find(kVertexColours);
  for (size_t i = 0; i < flat.vertex_count() && GoesOn(i, stop); ++i) {
    const double* const p = &flat.positions[3 * i];
    fmt::format_to(out, "v {} {} {}", p[0], p[1], p[2]);
    for (size_t c = 0; c < 3 && colours != nullptr; ++c)
      fmt::format_to(out, " {:.4f}", ToSrgb((*colours)[i][c]));
    text += '\n';
  }
  const Attribute* const uvs = flat.Find(UvSetName(0));
  for (size_t row = 0; uvs != nullptr && row < uvs->rows() && GoesOn(row, stop); ++row) {
    fmt::format_to(out, "vt {} {}\n", static_cast<float>((*uvs)[row][0]),
                   static_cast<float>(1 - (*uvs)[row][1]));
  }
  const Attribute* const normals = flat.Find(kNormals);
  for (size_t row = 0; normals != nullptr && row < normals->rows() && GoesOn(row, stop); ++row) {
    const Eigen::Vector3f n = Vec3((*normals)[row].data()).cast<float>();
    fmt::format_to(out, "vn {} {} {}\n", n[0], n[1], n[2]);
  }
}

}  // namespace

std::string FormatMtl(const Appearance& appearance, std::span<const std::string> image_files) {
  const std::vector<std::string> names = MaterialNames(appearance);
  std::string text;
  for (size_t m = 0; m < names.size(); ++m) {
    const Material& material = appearance.materials[m];
    const Eigen::Array4f colour = Eigen::Array4d(material.colour.data()).cast<float>();
    text += fmt::format("newmtl {}\nKd {} {} {}\nd {}\n", names[m], colour[0], colour[1], colour[2],
                        colour[3]);
    for (const std::string& statement : material.statements) text += OneLine(statement) + "\n";
    for (const auto& [statement, image] : material.maps) {
      if (!image_files[image].empty())
        text += fmt::format("{} {}\n", Printable(statement), image_files[image]);
    }
    text += "\n";
  }
  return text;
}

std::string FormatObj(const Geometry& flat, const Appearance& appearance,
                      const std::string& material_file, const StopCheck& stop) {
  const std::vector<std::string> names = MaterialNames(appearance);
  std::string text;
  const auto out = std::back_inserter(text);
  if (!material_file.empty()) fmt::format_to(out, "mtllib {}\n", material_file);
  AppendVertices(flat, stop, text);
  const std::array attributes = {flat.Find(UvSetName(0)), flat.Find(kNormals)};
  auto grouping = flat.groupings.begin();
  uint32_t material = kNone;
  for (size_t p = 0; p < flat.polygons.size() && GoesOn(p, stop); ++p) {
    for (; grouping != flat.groupings.end() && grouping->first_polygon <= p; ++grouping)
      fmt::format_to(out, "{} {}\n", grouping->keyword, OneLine(grouping->name));
    if (!names.empty() && flat.MaterialOf(p) != material) {
      material = flat.MaterialOf(p);
      fmt::format_to(out, "usemtl {}\n", material == kNone ? kNoMaterial : names[material]);
    }
    text += 'f';
    for (size_t corner = flat.polygons.starts[p]; corner < flat.polygons.starts[p + 1]; ++corner) {
      fmt::format_to(out, " {}", flat.polygons.items[corner] + 1);
      for (const Attribute* const attribute : attributes) {
        text += '/';
        const uint32_t row = attribute == nullptr ? kNone : attribute->RowAt(flat.polygons, corner);
        if (row != kNone) fmt::format_to(out, "{}", row + 1);
      }
      while (text.back() == '/') text.pop_back();
    }
    text += '\n';
  }
  return text;
}

}  // namespace smoothmap
