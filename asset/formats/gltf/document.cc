#include "asset/formats/gltf/document.h"

#include <absl/strings/escaping.h>

#include <algorithm>
#include <charconv>

#include "asset/formats/gltf/compression.h"
#include "asset/formats/gltf/constants.h"
#include "asset/text/binary.h"
#include "asset/text/encoding.h"

namespace smoothmap::gltf {
namespace {

constexpr size_t kFreeNumbers = 50'000'000;
constexpr size_t kFreeZeros = 1'000'000;
constexpr size_t kNumbersPerByte = 16;
constexpr size_t kNumbersPerCompressedByte = 128;
constexpr size_t kMostNumbers = 2'000'000'000;

struct Chunks {
  std::string_view json;
  std::string_view binary;
};

Chunks SplitGlb(std::string_view bytes) {
  if (bytes.size() < 12) Refuse("byte {}: the file ends early, in its header", bytes.size());
  if (const auto version = LoadValue<uint32_t>(&bytes[4]); version != 2) {
    Refuse("glTF version {} is not read; export glTF 2.0", version);
  }
  const size_t length = LoadValue<uint32_t>(&bytes[8]);
  if (length > bytes.size())
    Refuse("byte {}: the file ends early; its header counts {} bytes", bytes.size(), length);
  Chunks chunks;
  for (size_t offset = 12; offset + 8 <= length;) {
    const size_t size = LoadValue<uint32_t>(&bytes[offset]);
    const auto type = LoadValue<uint32_t>(&bytes[offset + 4]);
    if (size > length - offset - 8)
      Refuse("byte {}: a chunk of {} bytes runs past the end", offset, size);
    if (type == kJsonChunk) chunks.json = bytes.substr(offset + 8, size);
    if (type == kBinaryChunk) chunks.binary = bytes.substr(offset + 8, size);
    offset += 8 + size;
  }
  return chunks;
}

Status CheckExpansion(size_t count, size_t free, size_t per_byte, size_t bytes, const char* what) {
  if (count <= std::min(free + per_byte * bytes, kMostNumbers)) return OkStatus();
  return InvalidArgument(
      "it expands to {} {}; the limit is {} and {} for each of its {} bytes, and {} at the most",
      count, what, free, per_byte, bytes, kMostNumbers);
}

// Each value follows one of these marks, and is held twice: as JSON, and in the scene.
size_t JsonBytes(std::string_view text) {
  const auto is_mark = [](char c) { return c == ',' || c == ':' || c == '[' || c == '{'; };
  return 256 * std::ranges::count_if(text, is_mark) + 6 * text.size();
}

void CheckSelfContained(const Json& json) {
  for (const char* list : {"buffers", "images"}) {
    const Json& items = ListIn(json, list);
    for (size_t i = 0; i < items.size(); ++i) {
      const std::string uri = TextOr(Member(items[i], "uri"), "data:");
      if (uri.starts_with("data:")) continue;
      Refuse("{}[{}] names {}, but no other file is read here; export one GLB with all embedded",
             list, i, Quoted(uri));
    }
  }
}

}  // namespace

std::optional<std::string> DecodeDataUri(const std::string& uri) {
  if (!uri.starts_with("data:")) return std::nullopt;
  const size_t marker = uri.find(";base64,");
  std::string bytes;
  if (marker == std::string::npos ||
      !absl::Base64Unescape(absl::string_view(uri).substr(marker + 8), &bytes)) {
    Refuse("the URI {} is not valid base64", Quoted(uri));
  }
  return bytes;
}

UriPath::UriPath(const std::string& uri) {
  for (size_t i = 0; i < uri.size(); ++i) {
    uint8_t byte = 0;
    const char* const digits = uri.data() + i + 1;
    const bool escaped = uri[i] == '%' && i + 2 < uri.size() &&
                         std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    path += escaped ? static_cast<char>(byte) : uri[i];
    i += escaped ? 2 : 0;
  }
  if (path.find('\0') != std::string::npos) Refuse("the URI {} is not text", Quoted(uri));
  std::ranges::replace(path, '\\', '/');
  relative = !path.starts_with('/') && path.find(":/") == std::string::npos;
  if (!relative) path.erase(0, path.rfind('/') + 1);
}

Document::Document(std::string_view bytes, UriLoader load, Allowance allowance)
    : load_(std::move(load)),
      allowance_(std::move(allowance)),
      file_bytes_(bytes.size()),
      numbers_per_byte_(kNumbersPerByte) {
  std::string storage;
  const Chunks chunks =
      bytes.starts_with("glTF") ? SplitGlb(bytes) : Chunks{DecodeText(bytes, storage), {}};
  binary_chunk_ = chunks.binary;
  if (allowance_) CheckLimit(allowance_(JsonBytes(chunks.json)));
  StatusOr<Json> parsed = ParseJson(chunks.json);
  if (!parsed.ok()) Refuse("{}", MessageOf(parsed.status()));
  json_ = *std::move(parsed);
  const std::string version = TextOr(Member(ObjectIn(json_, "asset"), "version"));
  if (!version.starts_with('2')) Refuse("asset.version is {}; export glTF 2.0", Quoted(version));
  for (const Json& name : ListIn(json_, "extensionsUsed")) {
    if (name == kDraco || name == kMeshopt) numbers_per_byte_ = kNumbersPerCompressedByte;
  }
  if (!load_) CheckSelfContained(json_);
}

void Document::Spend(size_t numbers, size_t bytes_each) {
  CheckLimit(
      CheckExpansion(numbers_ += numbers, kFreeNumbers, numbers_per_byte_, file_bytes_, "numbers"));
  CheckLimit(Ask(allowance_, numbers * bytes_each));
}

void Document::SpendOnZeros(size_t numbers) {
  CheckLimit(CheckExpansion(zeros_ += numbers, kFreeZeros, kNumbersPerByte, file_bytes_,
                            "numbers that have no buffer view"));
  CheckLimit(Ask(allowance_, numbers * 2 * sizeof(double)));
}

uint32_t Document::IndexIn(const char* list, const Json& index) const {
  const size_t place = AsCount(index, fmt::format("an index into {}", list));
  const size_t count = ListIn(json_, list).size();
  if (place >= count) Refuse("{}[{}] is used, but there are only {}", list, place, count);
  return place;
}

std::string_view Document::Buffer(const Json& index) {
  const Json& buffer = Item("buffers", index);
  if (!buffer.contains("uri")) return binary_chunk_;
  const size_t place = IndexIn("buffers", index);
  if (buffers_.contains(place)) return buffers_[place];
  const auto& uri = buffer["uri"].get_ref<const std::string&>();
  if (std::optional<std::string> embedded = DecodeDataUri(uri))
    return buffers_[place] = *std::move(embedded);
  const UriPath file(uri);
  StatusOr<std::string> loaded = load_(file.path);
  if (!loaded.ok() && !file.relative) {
    Refuse("buffers[{}]: the URI {} is not followed, as it is not relative, and {}", place,
           Quoted(uri), MessageOf(loaded.status()));
  }
  if (!loaded.ok()) Refuse("buffers[{}]: {}", place, MessageOf(loaded.status()));
  file_bytes_ += loaded->size();
  return buffers_[place] = *std::move(loaded);
}

std::string_view Document::Range(const Json& view) {
  const std::string_view buffer = Buffer(view.at("buffer"));
  const size_t offset = CountIn(view, "byteOffset", 0);
  const size_t length = AsCount(view.at("byteLength"), "byteLength");
  if (offset + length > buffer.size())
    Refuse("it ends at byte {}, but its buffer ends early, at {}", offset + length, buffer.size());
  return buffer.substr(offset, length);
}

std::string_view Document::BufferView(const Json& index) {
  const size_t place = IndexIn("bufferViews", index);
  return Within(fmt::format("bufferViews[{}]", place), [&]() -> std::string_view {
    const Json& view = json_["bufferViews"][place];
    const Json& compression = Member(Member(view, "extensions"), kMeshopt);
    if (compression.is_null()) return Range(view);
    if (!decoded_views_.contains(place)) {
      std::string bytes =
          Within(kMeshopt, [&] { return DecodeMeshopt(*this, compression, Range(compression)); });
      decoded_views_[place] = std::move(bytes);
    }
    return decoded_views_[place];
  });
}

}  // namespace smoothmap::gltf
