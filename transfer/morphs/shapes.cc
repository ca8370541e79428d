#include "transfer/morphs/shapes.h"

#include <absl/strings/ascii.h>

#include <algorithm>

#include "asset/formats/obj/obj.h"
#include "core/base/text.h"
#include "transfer/morphs/morphs.h"

namespace smoothmap {

ShapeReader::ShapeReader(const Mesh& neutral) : neutral_(neutral) {
  triangles_around_ = IndexLists::Collect(neutral.vertex_count(), [&](const auto& add) {
    for (size_t i = 0; i < neutral.triangles.size(); ++i) add(neutral.triangles[i], i / 3);
  });
  Eigen::AlignedBox3d box;
  for (const size_t vertex : neutral.triangles) box.extend(Vec3(&neutral.positions[3 * vertex]));
  least_offset_ = 1e-6 * box.sizes().maxCoeff();  // below that, it is the rounding of the text
}

StatusOr<SparseRows> ShapeReader::Read(std::string_view obj) const {
  SM_ASSIGN_OR_RETURN(const Scene scene, ParseObj(obj, ObjFaces::kOptional));
  const Geometry& shape = scene.meshes[0].geometries[0];
  if (shape.vertex_count() != neutral_.vertex_count()) {
    return InvalidArgument("it has {} vertices, must have the source's {}", shape.vertex_count(),
                           neutral_.vertex_count());
  }
  // Quads may be split either way, so some edges may differ; most do if vertices were renumbered.
  size_t strange = 0;
  for (size_t p = 0; p < shape.polygons.size(); ++p) {
    const std::span<const uint32_t> a = triangles_around_[shape.polygons[p][0]];
    const std::span<const uint32_t> b = triangles_around_[shape.polygons[p][1]];
    const auto [fewer, more] = a.size() < b.size() ? std::pair(a, b) : std::pair(b, a);
    strange += std::ranges::none_of(
        fewer, [more = more](uint32_t t) { return std::ranges::binary_search(more, t); });
  }
  if (5 * strange > 3 * shape.polygons.size()) {
    return InvalidArgument(
        "{} of its {} faces are not the source's; export it with the vertex order kept", strange,
        shape.polygons.size());
  }
  SparseRows offsets;
  for (uint32_t i = 0; i < shape.vertex_count(); ++i) {
    const Vec3 offset = shape.Position(i) - Vec3(&neutral_.positions[3 * size_t{i}]);
    if (!(offset.norm() < 1e30))
      return InvalidArgument("vertex {} moves by {}, must move less than 1e30", i, offset.norm());
    if (offset.norm() > least_offset_) offsets.AddOffset(i, offset);
  }
  return offsets;
}

ShapeWriter::ShapeWriter(const Asset& asset) : neutral_(asset.Flat({{UvSetName(0)}})) {
  constexpr size_t kLongestName = 200;
  std::set<std::string> taken;
  for (const MorphName& morph : ShownMorphs(asset)) {
    std::string name = PlainWord(morph.name).substr(0, kLongestName);
    if (name.starts_with('.') || name.starts_with('-')) name[0] = '_';
    while (!taken.insert(absl::AsciiStrToLower(name)).second) name += fmt::format("_{}", size());
    names_.push_back(name + ".obj");
    offsets_.push_back(OffsetsOf(morph, asset));
  }
}

std::string ShapeWriter::Format(size_t shape) const {
  Geometry moved = neutral_;
  const SparseRows& offsets = offsets_[shape];
  for (size_t row = 0; row < offsets.size(); ++row)
    Vec3::Map(&moved.positions[3 * size_t{offsets.vertices[row]}]) += offsets.Offset(row);
  return FormatObj(moved);
}

}  // namespace smoothmap
