#include "asset/formats/plain/plain_mesh.h"

#include <algorithm>

#include "core/base/limits.h"

namespace smoothmap {
namespace {

constexpr double kUnset = PlainMesh::kUnset;
constexpr Colour kUnsetColour = {kUnset, kUnset, kUnset, kUnset};

Attribute LinearColours(const std::vector<Colour>& colours) {
  double greatest = 0;
  for (const Colour& colour : colours) greatest = std::max(greatest, std::ranges::max(colour));
  const double full = greatest > 1.5 ? 255 : 1;
  Attribute linear{4, {}, {}};
  for (const Colour& colour : colours) {
    for (size_t c = 0; c < 4; ++c) {
      const double value = colour[c] == kUnset ? 1 : std::min(colour[c] / full, 1.0);
      linear.values.push_back(c < 3 ? ToLinear(value) : value);
    }
  }
  return linear;
}

}  // namespace

Status PlainMesh::AddVertex(const LineReader& line, size_t field) {
  for (size_t axis = 0; axis < 3; ++axis) {
    SM_ASSIGN_OR_RETURN(const double value, line.Number(field + axis));
    positions.push_back(value);
  }
  return CheckCounts(vertex_count(), 0);
}

Status PlainMesh::AddColour(const LineReader& line, size_t field, size_t count) {
  colours.resize(vertex_count(), kUnsetColour);
  for (size_t channel = 0; channel < count; ++channel) {
    SM_ASSIGN_OR_RETURN(const double value, line.Number(field + channel));
    colours.back()[channel] = std::clamp(value, 0.0, 255.0);
  }
  return OkStatus();
}

void PlainMesh::AddUv(double u, double v) {
  for (const double value : {u, v})
    uvs.values.push_back(std::isnan(value) ? 0 : std::clamp(value, -1e9, 1e9));
}

Status PlainMesh::FillHoles(Notes& notes) {
  std::vector<uint32_t> seen = Iota(vertex_count());
  std::erase_if(seen, [&](uint32_t i) { return !Position(i).allFinite(); });
  if (seen.size() == vertex_count()) return OkStatus();
  if (seen.size() < kMinCloudPoints)
    return InvalidArgument(
        "only {} of its {} points are finite; a point cloud must have at least {}", seen.size(),
        vertex_count(), kMinCloudPoints);
  const size_t holes = vertex_count() - seen.size();
  for (size_t i = 0, filled = 0; i < vertex_count(); ++i) {
    if (Position(i).allFinite()) continue;
    const size_t other = seen[filled++ * seen.size() / holes];
    Vec3::Map(&positions[3 * i]) = Position(other);
    if (!colours.empty()) colours[i] = colours[other];
    for (Attribute* const rows : {&uvs, &normals}) {
      if (!rows->values.empty()) std::ranges::copy((*rows)[other], (*rows)[i].begin());
    }
  }
  notes.Add(
      "{} of its {} points are not finite, and are skipped; each keeps its number, as a copy of "
      "another point",
      holes, vertex_count());
  return OkStatus();
}

Scene PlainMesh::Finish() && {
  if (!colours.empty()) {
    colours.resize(vertex_count(), kUnsetColour);
    attributes[kVertexColours] = LinearColours(colours);
  }
  for (size_t row = 0; row < uvs.rows(); ++row) uvs[row][1] = 1 - uvs[row][1];
  // Scanners leave NaN in normals. A zero normal is none, and a writer that needs one makes it.
  for (size_t row = 0; row < normals.rows(); ++row) {
    auto normal = Vec3::Map(normals[row].data());
    if (!(normal.array().abs() < 1e30).all()) normal.setZero();
  }
  if (!uvs.values.empty()) attributes[UvSetName(0)] = std::move(uvs);
  if (std::ranges::any_of(normals.values, [](double value) { return value != 0; }))
    attributes[kNormals] = std::move(normals);
  return SceneOf(std::move(static_cast<Geometry&>(*this)), std::move(appearance));
}

}  // namespace smoothmap
