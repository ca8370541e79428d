// Numbers and names of the glTF 2.0 specification.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace smoothmap::gltf {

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

// In the order of Channel::Path and of Interpolation.
inline constexpr std::array<std::string_view, 4> kPathNames = {"translation", "rotation", "scale",
                                                               "weights"};
inline constexpr std::array<std::string_view, 3> kInterpolationNames = {"LINEAR", "STEP",
                                                                        "CUBICSPLINE"};

inline constexpr const char* kDraco = "KHR_draco_mesh_compression";
inline constexpr const char* kMeshopt = "EXT_meshopt_compression";
inline constexpr const char* kQuantisation = "KHR_mesh_quantization";

inline constexpr const char* kVisibility = "KHR_node_visibility";
// In a primitive's extras: Geometry::seam_rank.
inline constexpr const char* kSeamRank = "smoothmap_seams";

}  // namespace smoothmap::gltf
