// Decoded pictures, through stb and libwebp.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/status.h"

namespace smoothmap {

// ".png", ".jpg", ".webp", ".ktx2", ".avif" or ".dds", by the content; or else empty.
std::string_view ImageExtensionOf(std::string_view bytes);

// What lies beyond the edges, numbered as in glTF's samplers.
enum class Tiling : uint32_t { kRepeat = 10497, kClamp = 33071, kMirror = 33648 };

struct Pixels {
  using Texel = std::array<uint8_t, 4>;  // red, green, blue and alpha

  int width = 0;
  int height = 0;
  std::vector<Texel> texels;  // by rows, from the top

  // PNG, JPEG, WebP, TGA, BMP, GIF or PSD. SizeOf refuses one past the limit from its header alone,
  // and fails with UNIMPLEMENTED for another format.
  static StatusOr<std::array<int, 2>> SizeOf(std::string_view bytes);
  static StatusOr<Pixels> Decode(std::string_view bytes);

  // Bilinear, from 0 to 1, with (0, 0) at the top left.
  Eigen::Array4d Sample(const Eigen::Vector2d& uv,
                        std::array<Tiling, 2> tiling = {Tiling::kRepeat, Tiling::kRepeat}) const;

  static Texel ToTexel(const Eigen::Array4d& value);
};

}  // namespace smoothmap
