// Numbers and conventions of the glTF 2.0 specification.
#pragma once

#include <cmath>
#include <cstdint>
#include <nlohmann/json.hpp>

namespace smoothmap::gltf {

using Json = nlohmann::json;

inline constexpr uint32_t kJsonChunk = 0x4E4F534A;
inline constexpr uint32_t kBinaryChunk = 0x004E4942;

enum ComponentType : uint32_t {
  kInt8 = 5120,
  kUint8 = 5121,
  kInt16 = 5122,
  kUint16 = 5123,
  kUint32 = 5125,
  kFloat = 5126
};
enum Mode : uint32_t { kTriangles = 4, kTriangleStrip = 5, kTriangleFan = 6 };
enum BufferTarget : uint32_t { kNoTarget = 0, kVertexData = 34962, kIndexData = 34963 };

// glTF's vertex colours are linear; other formats' are sRGB.
inline float ToLinear(float c) {
  return c <= 0.04045F ? c / 12.92F : std::pow((c + 0.055F) / 1.055F, 2.4F);
}
inline float ToSrgb(float c) {
  return c <= 0.0031308F ? 12.92F * c : 1.055F * std::pow(c, 1 / 2.4F) - 0.055F;
}

}  // namespace smoothmap::gltf
