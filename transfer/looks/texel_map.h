#pragma once

#include <Eigen/Core>
#include <array>
#include <span>
#include <vector>

#include "asset/image/pixels.h"
#include "core/base/index_lists.h"
#include "core/base/stop.h"

namespace smoothmap {

using UvTriangle = std::array<Eigen::Vector2d, 3>;

// Which point of which triangle each texel of a square texture shows. Texels just outside the
// charts continue the triangle beside them, so that filtering finds no seam.
class TexelMap {
 public:
  struct Owner {
    uint32_t triangle = kNone;
    float second = 0;  // barycentric weights, a little negative outside the triangle
    float third = 0;
  };

  // About how many times drawing the triangles passes over each texel.
  static double Overdraw(std::span<const UvTriangle> triangles, int size);

  static StatusOr<TexelMap> Of(std::span<const UvTriangle> triangles, int size,
                               const StopCheck& stop);

  const std::vector<Owner>& owners() const { return owners_; }
  // Whether the UVs leave [0, 1], so that the texture must repeat.
  bool repeats() const { return repeats_; }
  // Of the texels in the charts, those in more than one triangle.
  double overlap() const {
    return static_cast<double>(shared_) / static_cast<double>(covered_ + 1);
  }

  // Gives each texel without an owner the value of the nearest with one, for coarser mipmaps.
  Status Pad(std::span<Pixels* const> images, const StopCheck& stop) const;

 private:
  explicit TexelMap(int size) : size_(size) {}
  void Draw(uint32_t number, const UvTriangle& triangle, double margin);

  int size_;
  std::vector<Owner> owners_;
  bool repeats_ = false;
  size_t covered_ = 0;
  size_t shared_ = 0;
};

}  // namespace smoothmap
