// What FBX means by its numbers, for the reader and the writer alike.
#pragma once

#include <Eigen/Geometry>
#include <array>
#include <numbers>
#include <string_view>

#include "asset/scene/scene.h"

namespace smoothmap::fbx {

inline constexpr double kTicksPerSecond = 46'186'158'000;
inline constexpr double kDegree = std::numbers::pi / 180;
inline constexpr const char* kRootName = "RootNode";

// In the order of FbxOrigin::axes. Each has a second setting, with "Sign" after its name.
inline constexpr std::array<std::string_view, 3> kAxisSettings = {"CoordAxis", "UpAxis",
                                                                  "FrontAxis"};

// The properties that Channel::Path names.
inline constexpr std::array<std::string_view, 4> kPathProperties = {
    "Lcl Translation", "Lcl Rotation", "Lcl Scaling", "DeformPercent"};

// A key's flags.
enum KeyFlag : uint32_t {
  kHolds = 0x2,
  kStraight = 0x4,
  kCurved = 0x8,
  kHoldsTheNext = 0x100,  // of one that holds
  kAutomatic = 0x100,     // these are of a curved one's slopes
  kByTension = 0x200,
  kGiven = 0x400,
  kClamped = 0x1000,
  kIgnoresTime = 0x2000,
  kNeverOvershoots = 0x4000,
  kWeightedAfter = 0x100'0000,
  kWeightedBeforeTheNext = 0x200'0000,
};

// A texture's place on a material: the MTL statement, and the properties that programs give it
// under. The first is FBX's own, and the others follow a "|".
struct TextureSlot {
  std::string_view statement;
  std::array<std::string_view, 5> properties;
};
inline constexpr auto kTextureSlots = std::to_array<TextureSlot>({
    {"map_Kd", {"DiffuseColor", "baseColor", "TEX_color_map", "base_color_map", "DiffuseTexture"}},
    {"map_Ke",
     {"EmissiveColor", "emissionColor", "TEX_emissive_map", "emission_map", "emit_color_map"}},
    {"norm", {"NormalMap", "normalCamera", "TEX_normal_map", "norm_map", "NormalTexture"}},
    {"bump", {"Bump", "bump_map"}},
    {"map_d", {"TransparentColor", "TransparencyFactor", "opacity_map"}},
    {"map_Ks", {"SpecularColor", "SpecularFactor", "SpecularTexture"}},
    {"map_Pm", {"ReflectionFactor", "metalness", "TEX_metallic_map", "metalness_map"}},
    {"map_Pr", {"ShininessExponent", "specularRoughness", "TEX_roughness_map", "roughness_map"}},
});

// From the file's axes and unit to glTF's: x right, y up, z to the front, in metres.
inline Eigen::Affine3d IntoGltfSpace(const FbxOrigin& origin) {
  Eigen::Matrix3d axes = Eigen::Matrix3d::Zero();
  for (int row = 0; row < 3; ++row) axes(row, origin.axes[row]) = origin.signs[row];
  return Eigen::Affine3d(origin.centimetres / 100 * axes);
}

// `order` is FBX's number: 0 turns about x, then y, then z.
inline Eigen::Quaterniond FromEuler(const Vec3& degrees, int64_t order = 0) {
  constexpr std::array<std::array<int, 3>, 6> kOrders = {
      {{0, 1, 2}, {0, 2, 1}, {1, 2, 0}, {1, 0, 2}, {2, 0, 1}, {2, 1, 0}}};
  Eigen::Quaterniond turn = Eigen::Quaterniond::Identity();
  for (const int axis : kOrders[order >= 0 && order < 6 ? order : 0]) {
    if (degrees[axis] != 0)
      turn = Eigen::AngleAxisd(kDegree * degrees[axis], Vec3::Unit(axis)) * turn;
  }
  return turn;
}

}  // namespace smoothmap::fbx
