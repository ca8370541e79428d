#include "asset/formats/gltf/glb_builder.h"

#include <algorithm>

#include "asset/text/binary.h"
#include "core/base/bytes.h"

namespace smoothmap::gltf {
namespace {

std::string TypeOfWidth(size_t width) {
  return width == 1 ? "SCALAR" : width == 16 ? "MAT4" : fmt::format("VEC{}", width);
}

// `with_zero` counts rows of zeros beside the given ones.
Json Bounds(std::span<const float> values, size_t width, bool with_zero) {
  std::vector<float> least(width, with_zero ? 0 : INFINITY);
  std::vector<float> greatest(width, with_zero ? 0 : -INFINITY);
  for (size_t first = 0; first < values.size(); first += width) {
    for (size_t c = 0; c < width; ++c) {
      const float value = values[first + c];
      if (!std::isfinite(value))
        throw std::range_error("a coordinate or a joint's matrix does not fit glTF's float32");
      least[c] = std::min(least[c], value);
      greatest[c] = std::max(greatest[c], value);
    }
  }
  return {{"min", least}, {"max", greatest}};
}

}  // namespace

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
                           {"type", TypeOfWidth(width)}});
}

size_t GlbBuilder::AddFloats(std::span<const float> values, size_t width, BufferTarget target) {
  const size_t index = AddAccessor(BytesIn(values), kFloat, width, target);
  json_["accessors"][index].update(Bounds(values, width, false));
  return index;
}

size_t GlbBuilder::AddSparseRows(const SparseRows& rows, size_t count) {
  // Every reader takes dense data, and some are slow or fail on a sparse accessor without entries.
  constexpr size_t kLeastSaving = 4096;
  const size_t dense_bytes = sizeof(float) * rows.width * count;
  const size_t sparse_bytes = sizeof(float) * (rows.width + 1) * rows.size();
  if (dense_bytes < sparse_bytes + std::max(kLeastSaving, sparse_bytes / 2)) {
    std::vector<float> dense(rows.width * count, 0);
    for (size_t row = 0; row < rows.size(); ++row)
      std::ranges::copy(rows[row], &dense[rows.width * rows.vertices[row]]);
    return AddFloats(dense, rows.width, kVertexData);
  }
  const SparseRows one_zero{rows.width, {0}, std::vector<float>(rows.width)};
  const auto& [width, vertices, values] = rows.size() > 0 ? rows : one_zero;
  Json accessor = Bounds(values, width, true);
  accessor.update({{"componentType", kFloat}, {"count", count}, {"type", TypeOfWidth(width)}});
  accessor["sparse"] = {{"count", vertices.size()}};
  accessor["sparse"]["indices"] = {{"bufferView", AddBufferView(BytesIn(vertices), kNoTarget)},
                                   {"componentType", kUint32}};
  accessor["sparse"]["values"] = {{"bufferView", AddBufferView(BytesIn(values), kNoTarget)}};
  return Add("accessors", std::move(accessor));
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
