#include "transfer/preview/canvas.h"

#include <stb/stb_easy_font.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/base/bytes.h"

namespace smoothmap {
namespace {

constexpr double kFontScale = 2;

std::string InFont(std::string_view text) {
  std::string letters;
  for (const unsigned char c : text) {
    if ((c & 0xc0) != 0x80) letters += c >= ' ' && c <= '~' ? static_cast<char>(c) : '?';
  }
  return letters;
}

}  // namespace

Canvas::Canvas(int width, int height)
    : width_(width),
      height_(height),
      colours_(kSamples * kSamples * width * height, Eigen::Vector3f::Ones()),
      depths_(colours_.size(), -std::numeric_limits<double>::infinity()) {}

template <typename Visitor>
void Canvas::ForSamples(double left, double top, double right, double bottom,
                        const Visitor& visit) {
  if (!std::isfinite(left + top + right + bottom)) return;
  const auto first_from = [](double edge, int size) {
    return static_cast<int>(
        std::clamp<double>(std::ceil(kSamples * edge - 0.5), 0, kSamples * size));
  };
  for (int y = first_from(top, height_), y_end = first_from(bottom, height_); y < y_end; ++y) {
    for (int x = first_from(left, width_), x_end = first_from(right, width_); x < x_end; ++x) {
      visit(y * kSamples * width_ + x, (x + 0.5) / kSamples, (y + 0.5) / kSamples);
    }
  }
}

void Canvas::DrawMesh(std::span<const Vec3> points, std::span<const Face> faces,
                      absl::FunctionRef<std::optional<Vec3>(size_t, const Vec3&)> shade) {
  for (size_t number = 0; number < faces.size(); ++number) {
    const Face& face = faces[number];
    const Vec3& a = points[face[0]];
    const Vec3 u = points[face[1]] - a;
    const Vec3 v = points[face[2]] - a;
    const double area = u.x() * v.y() - u.y() * v.x();
    if (area == 0) continue;
    const Vec3 low = a + u.cwiseMin(v).cwiseMin(0);
    const Vec3 high = a + u.cwiseMax(v).cwiseMax(0);
    ForSamples(low.x(), low.y(), high.x(), high.y(), [&](size_t sample, double x, double y) {
      const double s = ((x - a.x()) * v.y() - (y - a.y()) * v.x()) / area;
      const double t = ((y - a.y()) * u.x() - (x - a.x()) * u.y()) / area;
      const double depth = a.z() + s * u.z() + t * v.z();
      if (std::min({s, t, 1 - s - t}) < -1e-9 || !(depth > depths_[sample])) return;
      const std::optional<Vec3> colour = shade(number, {1 - s - t, s, t});
      if (!colour.has_value()) return;
      depths_[sample] = depth;
      colours_[sample] = colour->cast<float>();
    });
  }
}

void Canvas::DrawMarker(const Vec3& centre, const Vec3& colour) {
  constexpr double kRadius = 7;
  bool hidden = false;
  ForSamples(centre.x() - 0.25, centre.y() - 0.25, centre.x() + 0.25, centre.y() + 0.25,
             [&](size_t sample, double /*x*/, double /*y*/) {
               hidden = depths_[sample] > centre.z() + 2 * kRadius;
             });
  ForSamples(centre.x() - kRadius, centre.y() - kRadius, centre.x() + kRadius, centre.y() + kRadius,
             [&](size_t sample, double x, double y) {
               const double radius = std::hypot(x - centre.x(), y - centre.y()) / kRadius;
               if (radius > 1 || (hidden && radius < 0.55)) return;
               colours_[sample] = (radius > 0.8 ? 0 : 1) * colour.cast<float>();
             });
}

void Canvas::DrawLine(const Vec3& from, const Vec3& to, double radius, const Vec3& colour) {
  const Eigen::Vector2d along = (to - from).head<2>();
  const Vec3 low = from.cwiseMin(to).array() - radius;
  const Vec3 high = from.cwiseMax(to).array() + radius;
  ForSamples(low.x(), low.y(), high.x(), high.y(), [&](size_t sample, double x, double y) {
    const Eigen::Vector2d offset(x - from.x(), y - from.y());
    const double share = std::clamp(offset.dot(along) / (along.squaredNorm() + 1e-12), 0.0, 1.0);
    if ((offset - share * along).norm() <= radius) colours_[sample] = colour.cast<float>();
  });
}

void Canvas::FillBox(double left, double top, double right, double bottom, const Vec3& colour) {
  ForSamples(left, top, right, bottom, [&](size_t sample, double /*x*/, double /*y*/) {
    colours_[sample] = colour.cast<float>();
  });
}

double Canvas::TextWidth(std::string_view text) {
  return kFontScale * stb_easy_font_width(InFont(text).data());
}

void Canvas::DrawText(double x, double y, std::string_view text) {
  // The font is made of boxes, each four corners of four floats.
  std::vector<float> boxes(256 * text.size());
  const int count = stb_easy_font_print(0, 0, InFont(text).data(), nullptr, boxes.data(),
                                        static_cast<int>(BytesOf(boxes)));
  for (int box = 0; box < count; ++box) {
    const float* const corners = &boxes[16 * box];
    FillBox(x + kFontScale * corners[0], y + kFontScale * corners[1], x + kFontScale * corners[8],
            y + kFontScale * corners[9], Vec3::Constant(0.25));
  }
}

Pixels Canvas::ToPixels() const {
  Pixels pixels{width_, height_, {}};
  for (int pixel = 0; pixel < width_ * height_; ++pixel) {
    Eigen::Vector3f sum = Eigen::Vector3f::Zero();
    for (int s = 0; s < kSamples * kSamples; ++s) {
      sum += colours_[(pixel / width_ * kSamples + s / kSamples) * kSamples * width_ +
                      pixel % width_ * kSamples + s % kSamples];
    }
    pixels.texels.push_back(
        Pixels::ToTexel((sum.cast<double>() / (kSamples * kSamples)).homogeneous()));
  }
  return pixels;
}

}  // namespace smoothmap
