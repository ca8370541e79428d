#pragma once

#include <span>
#include <string>

#include "asset/formats/gltf/constants.h"
#include "asset/scene/json.h"
#include "asset/scene/sparse_rows.h"

namespace smoothmap::gltf {

// A GLB file as it grows. The Add functions return the new item's index. They throw
// std::range_error on a value that is not finite.
class GlbBuilder {
 public:
  explicit GlbBuilder(Json json) : json_(std::move(json)) {}

  Json& json() { return json_; }

  size_t Add(const char* list, Json item);
  size_t AddBufferView(std::string_view bytes, BufferTarget target);
  size_t AddAccessor(std::string_view bytes, ComponentType type, size_t width, BufferTarget target);
  // With the bounds that positions and keyframe times must have.
  size_t AddFloats(std::span<const float> values, size_t width, BufferTarget target);
  // For `count` vertices, and stored sparse where that saves much.
  size_t AddSparseRows(const SparseRows& rows, size_t count);

  StatusOr<std::string> Finish();

 private:
  Json json_;
  std::string binary_;
};

}  // namespace smoothmap::gltf
