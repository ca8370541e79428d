#include "client/gltf/document.h"

#include <absl/strings/escaping.h>

#include <algorithm>
#include <charconv>

#include "client/asset/binary.h"
#include "client/text/encoding.h"
#include "core/base/text.h"

namespace smoothmap::gltf {
namespace {

// Instancing and sparse accessors let a small file ask for much. These bound how much.
constexpr size_t kFreeNumbers = 50'000'000;
constexpr size_t kNumbersPerByte = 16;
constexpr int kDeepestJson = 64;  // copying and printing JSON recurse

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

size_t ComponentBytes(size_t type) {
  if (type == kInt8 || type == kUint8) return 1;
  if (type == kInt16 || type == kUint16) return 2;
  if (type == kUint32 || type == kFloat) return 4;
  Refuse("componentType is {}, which glTF does not define", type);
}

template <typename T>
double Integer(const char* bytes, bool normalised) {
  const double value = LoadValue<T>(bytes);
  return normalised ? std::max(value / std::numeric_limits<T>::max(), -1.0) : value;
}

double Component(const char* bytes, size_t type, bool normalised) {
  switch (type) {
    case kInt8:
      return Integer<int8_t>(bytes, normalised);
    case kUint8:
      return Integer<uint8_t>(bytes, normalised);
    case kInt16:
      return Integer<int16_t>(bytes, normalised);
    case kUint16:
      return Integer<uint16_t>(bytes, normalised);
    case kUint32:
      return Integer<uint32_t>(bytes, normalised);
    default:
      return LoadValue<float>(bytes);
  }
}

size_t WidthOf(const std::string& type) {
  const std::map<std::string, size_t> widths = {
      {"SCALAR", 1}, {"VEC2", 2}, {"VEC3", 3}, {"VEC4", 4}, {"MAT4", 16}};
  return widths.contains(type) ? widths.at(type) : 0;
}

const Json& MemberOr(const Json& object, const char* key, const Json& empty) {
  const auto member = object.find(key);
  if (member == object.end()) return empty;
  if (member->type() != empty.type()) Refuse("{} must be an {}", key, empty.type_name());
  return *member;
}

}  // namespace

const Json& ListIn(const Json& object, const char* key) {
  static const Json kEmpty = Json::array();
  return MemberOr(object, key, kEmpty);
}

const Json& ObjectIn(const Json& object, const char* key) {
  static const Json kEmpty = Json::object();
  return MemberOr(object, key, kEmpty);
}

size_t AsCount(const Json& value, std::string_view name) {
  const double number = value.is_number() ? value.get<double>() : -1;
  if (number >= 0 && number < kNone && number == std::floor(number))
    return static_cast<size_t>(number);
  Refuse("{} is {}, must be a whole number from 0 to {}", name, Quoted(value.dump()), kNone - 1);
}

size_t CountIn(const Json& object, const char* key, size_t fallback) {
  return object.contains(key) ? AsCount(object[key], key) : fallback;
}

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

std::string UriPath(const std::string& uri) {
  std::string path;
  for (size_t i = 0; i < uri.size(); ++i) {
    uint8_t byte = 0;
    const char* const digits = uri.data() + i + 1;
    const bool escaped = uri[i] == '%' && i + 2 < uri.size() &&
                         std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    path += escaped ? static_cast<char>(byte) : uri[i];
    i += escaped ? 2 : 0;
  }
  if (path.starts_with('/') || uri.find("://") != std::string::npos ||
      path.find('\0') != std::string::npos) {
    Refuse("the URI {} is not followed, as it is not relative; export GLB", Quoted(uri));
  }
  return path;
}

Document::Document(std::string_view bytes, UriLoader load)
    : load_(std::move(load)), budget_(kFreeNumbers + kNumbersPerByte * bytes.size()) {
  std::string storage;
  const Chunks chunks =
      bytes.starts_with("glTF") ? SplitGlb(bytes) : Chunks{DecodeText(bytes, storage), {}};
  binary_chunk_ = chunks.binary;
  const auto check_depth = [](int depth, Json::parse_event_t /*event*/, Json& /*parsed*/) {
    if (depth > kDeepestJson)
      Refuse("the JSON is nested deeper than the limit of {}", kDeepestJson);
    return true;
  };
  json_ = Json::parse(chunks.json, check_depth, true, true);
  const std::string version = ObjectIn(json_, "asset").value("version", "");
  if (!version.starts_with('2')) Refuse("asset.version is {}; export glTF 2.0", Quoted(version));
}

void Document::Spend(size_t numbers) {
  if (numbers > budget_) {
    Refuse("it expands to more than the limit of {} numbers and {} for each of its bytes",
           kFreeNumbers, kNumbersPerByte);
  }
  budget_ -= numbers;
}

size_t Document::IndexIn(const char* list, const Json& index) const {
  const size_t place = AsCount(index, fmt::format("an index into {}", list));
  const size_t count = ListIn(json_, list).size();
  if (place >= count) Refuse("{}[{}] is used, but there are only {}", list, place, count);
  return place;
}

std::string_view Document::Buffer(const Json& index) {
  const Json& buffer = Item("buffers", index);
  if (!buffer.contains("uri")) return binary_chunk_;
  const auto [entry, is_new] = buffers_.try_emplace(IndexIn("buffers", index));
  if (!is_new) return entry->second;
  const auto& uri = buffer["uri"].get_ref<const std::string&>();
  if (std::optional<std::string> embedded = DecodeDataUri(uri))
    return entry->second = *std::move(embedded);
  StatusOr<std::string> loaded = load_(UriPath(uri));
  if (!loaded.ok()) Refuse("buffers[{}]: {}", entry->first, MessageOf(loaded.status()));
  budget_ += kNumbersPerByte * loaded->size();
  return entry->second = *std::move(loaded);
}

std::string_view Document::BufferView(const Json& index) {
  const Json& view = Item("bufferViews", index);
  const std::string_view buffer = Buffer(view.at("buffer"));
  const size_t offset = CountIn(view, "byteOffset", 0);
  const size_t length = AsCount(view.at("byteLength"), "byteLength");
  if (offset + length > buffer.size()) {
    Refuse("bufferViews[{}] ends at byte {}, but its buffer ends early, at {}", index.dump(),
           offset + length, buffer.size());
  }
  return buffer.substr(offset, length);
}

void Document::ReadElements(const Json& source, size_t type, bool normalised,
                            AccessorValues& into) {
  const Json& index = source.at("bufferView");
  const std::string_view view = BufferView(index);
  const size_t bytes = ComponentBytes(type);
  const size_t stride =
      std::max(CountIn(Item("bufferViews", index), "byteStride", 0), into.width * bytes);
  const size_t offset = CountIn(source, "byteOffset", 0);
  if (into.count() > 0 && offset + (into.count() - 1) * stride + into.width * bytes > view.size()) {
    Refuse("{} elements do not fit the {} bytes of bufferViews[{}]", into.count(), view.size(),
           index.dump());
  }
  for (size_t i = 0; i < into.values.size(); ++i) {
    const double value = Component(&view[offset + i / into.width * stride + i % into.width * bytes],
                                   type, normalised);
    if (!std::isfinite(value)) Refuse("element {} holds {}, must be finite", i / into.width, value);
    into.values[i] = value;
  }
}

void Document::ApplySparse(const Json& accessor, AccessorValues& values) {
  const Json& sparse = accessor["sparse"];
  const size_t count = AsCount(sparse.at("count"), "sparse.count");
  if (count > values.count())
    Refuse("sparse.count is {}, must be at most {}", count, values.count());
  AccessorValues places{1, std::vector<double>(count)};
  AccessorValues replacements{values.width, std::vector<double>(count * values.width)};
  ReadElements(sparse.at("indices"), CountIn(sparse["indices"], "componentType", 0), false, places);
  ReadElements(sparse.at("values"), CountIn(accessor, "componentType", 0),
               accessor.value("normalized", false), replacements);
  for (size_t i = 0; i < count; ++i) {
    const double place = places.values[i];
    if (place < 0 || place >= static_cast<double>(values.count())) {
      Refuse("sparse index {} is {}, must be below {}", i, place, values.count());
    }
    std::copy_n(replacements[i], values.width,
                &values.values[static_cast<size_t>(place) * values.width]);
  }
}

AccessorValues Document::Accessor(const Json& index, size_t least_width, size_t greatest_width) {
  const Json& accessor = Item("accessors", index);
  try {
    const std::string type = accessor.at("type");
    AccessorValues result{WidthOf(type), {}};
    if (result.width < least_width || result.width > greatest_width) {
      Refuse("its type is {}, must have {} components here", Quoted(type), greatest_width);
    }
    const size_t count = AsCount(accessor.at("count"), "count");
    // An external buffer adds to the budget, so it is loaded first.
    if (accessor.contains("bufferView")) BufferView(accessor["bufferView"]);
    Spend(count * result.width);
    result.values.resize(count * result.width);
    if (accessor.contains("bufferView")) {
      ReadElements(accessor, CountIn(accessor, "componentType", 0),
                   accessor.value("normalized", false), result);
    }
    if (accessor.contains("sparse")) ApplySparse(accessor, result);
    return result;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    Refuse("accessors[{}]: {}", index.dump(), error.what());
  }
}

}  // namespace smoothmap::gltf
