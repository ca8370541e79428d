#pragma once

#include <span>
#include <string>

#include "client/asset/asset.h"
#include "client/gltf/constants.h"

namespace smoothmap::gltf {

// A GLB file as it grows. The Add functions return the new item's index.
class GlbBuilder {
 public:
  Json& json() { return json_; }

  size_t Add(const char* list, Json item);
  size_t AddBufferView(std::string_view bytes, BufferTarget target);
  size_t AddAccessor(std::string_view bytes, ComponentType type, size_t width, BufferTarget target);
  // With the bounds that positions and keyframe times must have. Throws std::range_error on a value
  // that is not finite.
  size_t AddFloats(std::span<const float> values, size_t width, BufferTarget target);

  StatusOr<std::string> Finish();

 private:
  Json json_ = {{"asset", {{"version", "2.0"}, {"generator", "smoothmap"}}}};
  std::string binary_;
};

// The parts of an asset that have files of their own.
void AddMaterials(GlbBuilder& glb, const Asset& asset, std::vector<std::string>& notes);
// Adds the joints as the next nodes, and the skin. `mesh_node` must be in place already.
void AddRig(GlbBuilder& glb, const Rig& rig, size_t mesh_node);

}  // namespace smoothmap::gltf
