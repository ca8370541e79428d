#include "transfer/body/front.h"

#include <algorithm>

namespace smoothmap {
namespace {

class Mean {
 public:
  void Add(double value) { sum_ += Eigen::Array2d(value, 1); }
  // 0 if either has no values.
  double Past(const Mean& other) const {
    return sum_[1] * other.sum_[1] == 0 ? 0 : sum_[0] / sum_[1] - other.sum_[0] / other.sum_[1];
  }

 private:
  Eigen::Array2d sum_ = Eigen::Array2d::Zero();
};

// How far the soles lie ahead of the ankles, as a share of the height.
double LeadOfSoles(const Body& body) {
  const double height = std::max(body.box.sizes().y(), Solid::kVoxel);
  Mean soles;
  Mean ankles;
  for (const SkinSample& sample : body.skin) {
    const double share = body.HeightOf(sample.place) / height;
    if (sample.on_sheet) continue;
    if (share < 0.03) soles.Add(sample.place.z());
    if (share > 0.06 && share < 0.11) ankles.Add(sample.place.z());
  }
  return soles.Past(ankles) / height;
}

// How far the head's triangles lie ahead of its area, as a share of its radius.
double LeadOfDetail(const Outline& outline, const Body& body, const Vec3& head) {
  const double radius = 1.5 * body.solid.At(head).depth() + 0.02;
  const auto add = [&](const Vec3& place, Mean& mean) {
    if ((place - head).squaredNorm() < radius * radius) mean.Add(place.z());
  };
  Mean triangles;
  for (const Face& face : outline.faces)
    add(Blend<Vec3>(outline.positions, face, {1.0F / 3, 1.0F / 3, 1.0F / 3}), triangles);
  Mean area;
  for (const SkinSample& sample : body.skin) add(sample.place, area);
  return triangles.Past(area) / radius;
}

}  // namespace

FrontSigns SignsOfFront(const Outline& outline, const Body& body, size_t legs,
                        const std::optional<Vec3>& head) {
  return {legs == 2 ? std::clamp(50 * LeadOfSoles(body), -2.0, 2.0) : 0,
          head.has_value() ? std::clamp(4 * LeadOfDetail(outline, body, *head), -1.5, 1.5) : 0};
}

}  // namespace smoothmap
