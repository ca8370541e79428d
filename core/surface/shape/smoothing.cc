#include "core/surface/shape/smoothing.h"

namespace smoothmap {
namespace {

struct NormalField {
  std::vector<Vec3> normals;
  size_t Bytes() const { return BytesOf(normals); }
};

}  // namespace

std::vector<Vec3> Smoothed(const Surface& surface, const Cholesky& smoother,
                           std::span<const Vec3> values) {
  std::vector<Vec3> result(values.size());
  for (size_t i = 0; i < result.size(); ++i) result[i] = surface.mass[i] * values[i];
  smoother.Solve(Flat(result), 3);
  return result;
}

StatusOr<std::span<const Vec3>> SmoothNormals(const Shape& shape, double time) {
  const Surface& surface = shape.surface();
  const auto compute = [&]() -> StatusOr<NormalField> {
    NormalField field{VertexNormals(surface.positions, surface.faces)};
    if (time == 0) return field;
    SM_ASSIGN_OR_RETURN(const Cholesky* smoother, shape.Smoother(time));
    field.normals = Smoothed(surface, *smoother, field.normals);
    for (Vec3& normal : field.normals) normal.normalize();
    return field;
  };
  SM_ASSIGN_OR_RETURN(
      const NormalField* field,
      shape.Keep<NormalField>(ArtifactKind::kGeometry, fmt::format("normals{}", time), compute));
  return std::span<const Vec3>(field->normals);
}

}  // namespace smoothmap
