#include <algorithm>
#include <cmath>

#include "client/asset/binary.h"
#include "client/formats/writers.h"

namespace smoothmap {

std::string FormatPly(const Asset& asset, const std::string& texture_file) {
  // The narrow types, which every reader knows, wherever they lose nothing.
  const bool floats = std::ranges::all_of(
      asset.positions, [](double x) { return std::abs(x) < 1e38 && static_cast<float>(x) == x; });
  bool short_lists = true;
  for (size_t p = 0; p < asset.polygons.size(); ++p) short_lists &= asset.polygons[p].size() < 128;
  const char* const count_type = short_lists ? "uchar" : "int";
  const bool has_uvs = !asset.corner_uvs.empty();

  std::string bytes = "ply\nformat binary_little_endian 1.0\n";
  if (!texture_file.empty()) bytes += fmt::format("comment TextureFile {}\n", texture_file);
  bytes += fmt::format("element vertex {0}\nproperty {1} x\nproperty {1} y\nproperty {1} z\n",
                       asset.vertex_count(), floats ? "float" : "double");
  if (!asset.colours.empty()) {
    bytes +=
        "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha\n";
  }
  bytes += fmt::format("element face {}\nproperty list {} int vertex_indices\n",
                       asset.polygons.size(), count_type);
  if (has_uvs) bytes += fmt::format("property list {} float texcoord\n", count_type);
  bytes += "end_header\n";

  for (size_t i = 0; i < asset.vertex_count(); ++i) {
    for (const double x : std::span(asset.positions).subspan(3 * i, 3)) {
      floats ? AppendValue(bytes, static_cast<float>(x)) : AppendValue(bytes, x);
    }
    if (asset.colours.empty()) continue;
    for (const float channel : asset.colours[i])
      AppendValue<uint8_t>(bytes, std::lround(255 * channel));
  }
  const auto append_count = [&](size_t count) {
    short_lists ? AppendValue<uint8_t>(bytes, count) : AppendValue<uint32_t>(bytes, count);
  };
  for (size_t p = 0; p < asset.polygons.size(); ++p) {
    append_count(asset.polygons[p].size());
    bytes += BytesIn(asset.polygons[p]);
    if (!has_uvs) continue;
    append_count(2 * asset.polygons[p].size());
    for (uint32_t corner = asset.polygons.starts[p]; corner < asset.polygons.starts[p + 1];
         ++corner) {
      const uint32_t uv = asset.corner_uvs[corner];
      AppendValue(bytes, uv == kNone ? Uv{0, 0} : asset.uvs[uv]);
    }
  }
  return bytes;
}

}  // namespace smoothmap
