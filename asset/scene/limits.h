// What a scene may hold at the most, beside core/base/limits.h. docs/formats.md lists them.
#pragma once

#include <cstddef>

namespace smoothmap {

inline constexpr size_t kMaxNodes = 100'000;
inline constexpr size_t kMaxNodeDepth = 2'000;
inline constexpr size_t kMaxJoints = 65'535;  // glTF numbers them in 16 bits
inline constexpr size_t kMaxMorphTargets = 10'000;
inline constexpr size_t kMaxUvSets = 8;
inline constexpr size_t kMaxTextureSide = 16'384;  // of an image that must be decoded
inline constexpr size_t kMinBakeSide = 16;
inline constexpr size_t kMaxBakeSide = 8'192;
inline constexpr size_t kMaxTexels = 1'000'000'000;  // of a bake's textures, in and out alike

}  // namespace smoothmap
