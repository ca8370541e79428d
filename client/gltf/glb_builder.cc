#include "client/gltf/glb_builder.h"

#include <algorithm>

#include "client/asset/binary.h"

namespace smoothmap::gltf {

size_t GlbBuilder::Add(const char* list, Json item) {
  json_[list].push_back(std::move(item));
  return json_[list].size() - 1;
}

size_t GlbBuilder::AddBufferView(std::string_view bytes, BufferTarget target) {
  Json view = {{"buffer", 0}, {"byteOffset", binary_.size()}, {"byteLength", bytes.size()}};
  if (target != kNoTarget) view["target"] = target;
  binary_ += bytes;
  binary_.append(-binary_.size() % 4, '\0');
  return Add("bufferViews", std::move(view));
}

size_t GlbBuilder::AddAccessor(std::string_view bytes, ComponentType type, size_t width,
                               BufferTarget target) {
  return Add("accessors", {{"bufferView", AddBufferView(bytes, target)},
                           {"componentType", type},
                           {"count", bytes.size() / width / (type == kUint16 ? 2 : 4)},
                           {"type", width == 1    ? "SCALAR"
                                    : width == 16 ? "MAT4"
                                                  : fmt::format("VEC{}", width)}});
}

size_t GlbBuilder::AddFloats(std::span<const float> values, size_t width, BufferTarget target) {
  std::vector<float> least(width, INFINITY);
  std::vector<float> greatest(width, -INFINITY);
  for (size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i]))
      throw std::range_error("a coordinate or a joint's matrix does not fit glTF's float32");
    least[i % width] = std::min(least[i % width], values[i]);
    greatest[i % width] = std::max(greatest[i % width], values[i]);
  }
  const size_t index = AddAccessor(BytesIn(values), kFloat, width, target);
  json_["accessors"][index].update({{"min", least}, {"max", greatest}});
  return index;
}

StatusOr<std::string> GlbBuilder::Finish() {
  Add("buffers", {{"byteLength", binary_.size()}});
  std::string text = json_.dump(-1, ' ', false, Json::error_handler_t::replace);
  text.append(-text.size() % 4, ' ');
  const size_t length = 28 + text.size() + binary_.size();
  if (length > UINT32_MAX)
    return InvalidArgument("it would take {} bytes, and GLB's limit is 4 GiB", length);
  std::string bytes = "glTF";
  bytes.reserve(length);
  for (const uint32_t word : std::array<size_t, 4>{2, length, text.size(), kJsonChunk})
    AppendValue(bytes, word);
  bytes += text;
  for (const uint32_t word : std::array<size_t, 2>{binary_.size(), kBinaryChunk})
    AppendValue(bytes, word);
  return bytes += binary_;
}

}  // namespace smoothmap::gltf
