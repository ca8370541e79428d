#pragma once

#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "client/gltf/constants.h"
#include "client/gltf/gltf.h"

namespace smoothmap::gltf {

// Like nlohmann::json itself, the reader reports a bad file by throwing. ParseGltf catches both.
template <typename... Args>
[[noreturn]] void Refuse(fmt::format_string<Args...> format, Args&&... args) {
  throw std::invalid_argument(fmt::format(format, std::forward<Args>(args)...));
}

// A member, or an empty array or object if it is missing.
const Json& ListIn(const Json& object, const char* key);
const Json& ObjectIn(const Json& object, const char* key);

// A whole number below 2³². `name` is for the error.
size_t AsCount(const Json& value, std::string_view name);
size_t CountIn(const Json& object, const char* key, size_t fallback);

struct AccessorValues {
  size_t width = 0;
  std::vector<double> values;  // finite, and normalised if the accessor says so

  size_t count() const { return values.size() / width; }
  const double* operator[](size_t element) const { return &values[element * width]; }
};

// A file's JSON, with checked access to the bytes behind it. `bytes` must outlive it.
class Document {
 public:
  Document(std::string_view bytes, UriLoader load);

  const Json& json() const { return json_; }

  // The place and the item that `index` names in a top-level list.
  size_t IndexIn(const char* list, const Json& index) const;
  const Json& Item(const char* list, const Json& index) const {
    return json_[list][IndexIn(list, index)];
  }

  std::string_view BufferView(const Json& index);
  // Its elements must have from `least_width` to `greatest_width` components.
  AccessorValues Accessor(const Json& index, size_t least_width, size_t greatest_width);

  // Counts numbers against what a file of this size can justify, before they are allocated.
  void Spend(size_t numbers);

 private:
  std::string_view Buffer(const Json& index);
  void ReadElements(const Json& source, size_t type, bool normalised, AccessorValues& into);
  void ApplySparse(const Json& accessor, AccessorValues& values);

  Json json_;
  std::string_view binary_chunk_;
  UriLoader load_;
  std::map<size_t, std::string> buffers_;
  size_t budget_;
};

// The content of a data: URI; nothing if it is another kind.
std::optional<std::string> DecodeDataUri(const std::string& uri);
// The path of a relative URI. Refuses any with a scheme or a root.
std::string UriPath(const std::string& uri);

}  // namespace smoothmap::gltf
