#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "asset/formats/gltf/checked_json.h"
#include "asset/formats/gltf/gltf.h"

namespace smoothmap::gltf {

// A file's JSON, with checked access to the bytes behind it. `bytes` must outlive it.
class Document {
 public:
  Document(std::string_view bytes, UriLoader load, Allowance allowance);

  const Json& json() const { return json_; }

  // The place and the item that `index` names in a top-level list.
  uint32_t IndexIn(const char* list, const Json& index) const;
  const Json& Item(const char* list, const Json& index) const {
    return json_[list][IndexIn(list, index)];
  }
  // That of a member, or kNone if there is none.
  uint32_t OptionalIndex(const char* list, const Json& object, const char* key) const {
    return object.contains(key) ? IndexIn(list, object[key]) : kNone;
  }

  // Decoded, if it is compressed.
  std::string_view BufferView(const Json& index);

  // Instancing, compression and accessors without data let a small file ask for much. These count
  // numbers against what a file of its size can justify, before they are allocated.
  void Spend(size_t numbers, size_t bytes_each = 2 * sizeof(double));
  void SpendOnZeros(size_t numbers);

 private:
  std::string_view Buffer(const Json& index);
  std::string_view Range(const Json& view);

  Json json_;
  std::string_view binary_chunk_;
  UriLoader load_;
  Allowance allowance_;
  std::map<size_t, std::string> buffers_;
  std::map<size_t, std::string> decoded_views_;
  size_t file_bytes_;  // with the buffers loaded so far
  size_t numbers_per_byte_;
  size_t numbers_ = 0;
  size_t zeros_ = 0;
};

// The content of a data: URI; nothing if it is another kind.
std::optional<std::string> DecodeDataUri(const std::string& uri);

// The path of a relative URI. Any other is not followed: of that, only the file's name.
struct UriPath {
  explicit UriPath(const std::string& uri);

  std::string path;
  bool relative;
};

}  // namespace smoothmap::gltf
