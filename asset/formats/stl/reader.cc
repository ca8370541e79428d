#include <absl/container/flat_hash_map.h>

#include <cmath>

#include "asset/formats/plain/plain_mesh.h"
#include "asset/formats/stl/stl.h"
#include "asset/text/binary.h"
#include "asset/text/encoding.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

constexpr size_t kStlHeaderBytes = 84;
constexpr size_t kStlFacetBytes = 50;

class StlBuilder {
 public:
  void AddCorner(const std::array<double, 3>& position) {
    const auto [entry, is_new] = vertices_.try_emplace(position, vertices_.size());
    if (is_new) mesh.positions.insert(mesh.positions.end(), position.begin(), position.end());
    mesh.polygons.items.push_back(entry->second);
  }

  PlainMesh mesh;

 private:
  absl::flat_hash_map<std::array<double, 3>, uint32_t> vertices_;
};

StatusOr<Scene> ParseBinaryStl(std::string_view bytes) {
  if (bytes.size() < kStlHeaderBytes)
    return InvalidArgument("byte {}: the file ends early, in its header", bytes.size());
  const size_t count = LoadValue<uint32_t>(&bytes[80]);
  const size_t present = (bytes.size() - kStlHeaderBytes) / kStlFacetBytes;
  SM_RETURN_IF_ERROR(CheckCounts(0, count));
  if (present < count) {
    return InvalidArgument("byte {}: the file ends early, in triangle {} of {}", bytes.size(),
                           present, count);
  }
  if (present > count) {
    return InvalidArgument("byte 80: the header counts {} triangles, but {} follow", count,
                           present);
  }
  StlBuilder builder;
  for (size_t facet = 0; facet < count; ++facet) {
    size_t offset = kStlHeaderBytes + facet * kStlFacetBytes + 12;  // past the normal
    for (size_t corner = 0; corner < 3; ++corner) {
      std::array<double, 3> position{};
      for (double& value : position) {
        value = LoadValue<float>(&bytes[offset]);
        if (!std::isfinite(value)) {
          return InvalidArgument("byte {}: triangle {} has the coordinate {}, must be finite",
                                 offset, facet, value);
        }
        offset += sizeof(float);
      }
      builder.AddCorner(position);
    }
    SM_RETURN_IF_ERROR(builder.mesh.EndPolygon());
  }
  return std::move(builder.mesh).Finish();
}

StatusOr<Scene> ParseTextStl(std::string_view text, const StopCheck& stop) {
  StlBuilder builder;
  LineReader line(text, stop);
  bool in_solid = false;
  while (line.Next()) {
    const std::string_view keyword = line[0];
    if (IsWord(keyword, "vertex")) {
      std::array<double, 3> position{};
      for (size_t axis = 0; axis < 3; ++axis) {
        SM_ASSIGN_OR_RETURN(position[axis], line.Number(1 + axis));
      }
      builder.AddCorner(position);
    } else if (IsWord(keyword, "endloop")) {
      const Status status = builder.mesh.EndPolygon();
      if (!status.ok()) return line.Error("{}", MessageOf(status));
    } else if (IsWord(keyword, "solid") || IsWord(keyword, "endsolid")) {
      in_solid = IsWord(keyword, "solid");
    } else if (!IsWord(keyword, "facet") && !IsWord(keyword, "outer") &&
               !IsWord(keyword, "endfacet") && !IsWord(keyword, "color")) {
      return line.Error("{} is no STL keyword", Quoted(keyword));
    }
  }
  const IndexLists& polygons = builder.mesh.polygons;
  if (in_solid || polygons.starts.back() != polygons.items.size()) {
    return line.Error("the file ends early, after {} faces and without endsolid", polygons.size());
  }
  return std::move(builder.mesh).Finish();
}

}  // namespace

StatusOr<Scene> ParseStl(std::string_view bytes, const StopCheck& stop) {
  // Binary files may start with "solid" too, but they hold zero bytes or fit their own count.
  const bool fits =
      bytes.size() >= kStlHeaderBytes &&
      bytes.size() == kStlHeaderBytes + kStlFacetBytes * LoadValue<uint32_t>(&bytes[80]);
  if (fits) return ParseBinaryStl(bytes);
  std::string storage;
  const std::string_view text = DecodeText(bytes, storage);
  return text.substr(0, 512).find('\0') == std::string_view::npos ? ParseTextStl(text, stop)
                                                                  : ParseBinaryStl(bytes);
}

}  // namespace smoothmap
