#include "asset/image/pixels.h"

#include <stb/stb_image.h>
#include <webp/decode.h>

#include <algorithm>
#include <climits>
#include <cmath>
#include <cstring>
#include <memory>
#include <new>

#include "asset/scene/limits.h"

namespace smoothmap {
namespace {

const stbi_uc* Unsigned(std::string_view bytes) {
  return reinterpret_cast<const stbi_uc*>(bytes.data());
}

int Tiled(int64_t texel, int64_t count, Tiling tiling) {
  if (texel >= 0 && texel < count) return static_cast<int>(texel);
  if (tiling == Tiling::kClamp) return static_cast<int>(std::clamp<int64_t>(texel, 0, count - 1));
  const int64_t period = tiling == Tiling::kMirror ? 2 * count : count;
  const int64_t within = (texel % period + period) % period;
  return static_cast<int>(std::min(within, 2 * count - 1 - within));
}

bool ReadSize(std::string_view bytes, int& width, int& height) {
  if (ImageExtensionOf(bytes) == ".webp")
    return WebPGetInfo(Unsigned(bytes), bytes.size(), &width, &height) != 0;
  return bytes.size() <= INT_MAX &&
         stbi_info_from_memory(Unsigned(bytes), static_cast<int>(bytes.size()), &width, &height,
                               nullptr) != 0;
}

}  // namespace

std::string_view ImageExtensionOf(std::string_view bytes) {
  const auto has = [&](size_t offset, std::string_view magic) {
    return bytes.substr(std::min(offset, bytes.size())).starts_with(magic);
  };
  if (has(0, "\x89PNG\r\n\x1a\n")) return ".png";
  if (has(0, "\xff\xd8\xff")) return ".jpg";
  if (has(0, "RIFF") && has(8, "WEBP")) return ".webp";
  if (has(0, "\xabKTX 20\xbb")) return ".ktx2";
  if (has(4, "ftypavif")) return ".avif";
  return has(0, "DDS ") ? ".dds" : "";
}

StatusOr<std::array<int, 2>> Pixels::SizeOf(std::string_view bytes) {
  int width = 0;
  int height = 0;
  if (!ReadSize(bytes, width, height)) {
    return Error(absl::StatusCode::kUnimplemented,
                 "it is no PNG, JPEG, WebP, TGA or BMP image within {} pixels a side",
                 kMaxTextureSide);
  }
  const int64_t rows = std::abs(int64_t{height});  // a BMP that runs from the top counts down
  if (std::min<int64_t>(width, rows) < 1 ||
      std::max<int64_t>(width, rows) > int64_t{kMaxTextureSide}) {
    return InvalidArgument("it has {} by {} pixels, the limit is {} a side", width, rows,
                           kMaxTextureSide);
  }
  return std::array{width, static_cast<int>(rows)};
}

StatusOr<Pixels> Pixels::Decode(std::string_view bytes) {
  if (const Status status = SizeOf(bytes).status(); !status.ok())
    return InvalidArgument("{}", MessageOf(status));
  Pixels pixels;
  const bool is_webp = ImageExtensionOf(bytes) == ".webp";
  const std::unique_ptr<stbi_uc, void (*)(void*)> decoded(
      is_webp ? WebPDecodeRGBA(Unsigned(bytes), bytes.size(), &pixels.width, &pixels.height)
              : stbi_load_from_memory(Unsigned(bytes), static_cast<int>(bytes.size()),
                                      &pixels.width, &pixels.height, nullptr, 4),
      is_webp ? WebPFree : stbi_image_free);
  if (decoded == nullptr || pixels.width < 1 || pixels.height < 1)
    return InvalidArgument("it is damaged or cut short");
  pixels.texels.resize(static_cast<size_t>(pixels.width) * pixels.height);
  std::memcpy(pixels.texels.data(), decoded.get(), sizeof(Texel) * pixels.texels.size());
  return pixels;
}

Eigen::Array4d Pixels::Sample(const Eigen::Vector2d& uv, std::array<Tiling, 2> tiling) const {
  const Eigen::Array2d place =
      (uv.array().abs() < 1e9).select(uv.array(), 0) * Eigen::Array2d(width, height) - 0.5;
  const Eigen::Array2d first = place.floor();
  Eigen::Array4d sum = Eigen::Array4d::Zero();
  for (const int down : {0, 1}) {
    const size_t row = Tiled(static_cast<int64_t>(first[1]) + down, height, tiling[1]);
    for (const int across : {0, 1}) {
      const Texel& texel =
          texels[row * width + Tiled(static_cast<int64_t>(first[0]) + across, width, tiling[0])];
      const double share = (1 - (place - first - Eigen::Array2d(across, down)).abs()).prod();
      sum += share * Eigen::Array4d(texel[0], texel[1], texel[2], texel[3]);
    }
  }
  return sum / 255;
}

Pixels::Texel Pixels::ToTexel(const Eigen::Array4d& value) {
  Texel texel;
  for (size_t c = 0; c < 4; ++c)
    texel[c] = value[c] > 0 ? std::lround(255 * std::min(value[c], 1.0)) : 0;
  return texel;
}

}  // namespace smoothmap
