#pragma once

#include <absl/functional/function_ref.h>

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "asset/image/pixels.h"
#include "core/numeric/dense/geometry.h"

namespace smoothmap {

// A white picture with a depth buffer. Points are in pixels: x right, y down, z towards the viewer.
// Colours are red, green and blue from 0 to 1. It draws at twice the size, to smooth the edges.
class Canvas {
 public:
  Canvas(int width, int height);

  // shade(face, barycentric weights) gives each pixel's colour, or none for a hole.
  void DrawMesh(std::span<const Vec3> points, std::span<const Face> faces,
                absl::FunctionRef<std::optional<Vec3>(size_t, const Vec3&)> shade);
  // A disc, or only a ring if a surface hides its centre.
  void DrawMarker(const Vec3& centre, const Vec3& colour);
  // Over all else.
  void DrawLine(const Vec3& from, const Vec3& to, double radius, const Vec3& colour);
  // The font has ASCII only, so any other letter is a question mark.
  void DrawText(double x, double y, std::string_view text);
  static double TextWidth(std::string_view text);
  void FillBox(double left, double top, double right, double bottom, const Vec3& colour);

  Pixels ToPixels() const;

 private:
  static constexpr int kSamples = 2;  // along each side of a pixel

  // Calls visit(sample, x, y) for the samples in a box; x and y are in pixels.
  template <typename Visitor>
  void ForSamples(double left, double top, double right, double bottom, const Visitor& visit);

  int width_;
  int height_;
  std::vector<Eigen::Vector3f> colours_;
  std::vector<double> depths_;
};

}  // namespace smoothmap
