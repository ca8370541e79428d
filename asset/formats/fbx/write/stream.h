// Writes binary FBX, a record at a time:
//
//   { const auto model = out.Open("Model", id, name, "Mesh"); out.Add("Version", 232); }
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/numeric/dense/geometry.h"

namespace smoothmap::fbx {

struct Blob {
  std::string_view bytes;
};

// A value's C++ type is its type in the file, about which readers are strict.
class Stream {
 public:
  // The record takes children for as long as this lives.
  class [[nodiscard]] Scope {
   public:
    Scope(Stream& stream, size_t start) : stream_(stream), start_(start) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { stream_.Close(start_, true); }

   private:
    Stream& stream_;
    size_t start_;
  };

  template <typename... Values>
  Scope Open(std::string_view name, const Values&... values) {
    return {*this, Begin(name, values...)};
  }
  template <typename... Values>
  void Add(std::string_view name, const Values&... values) {
    Close(Begin(name, values...), false);
  }

  // Entries of a "Properties70" record. `flags` has "A" for what can be animated.
  void Property(std::string_view name, std::string_view type, std::string_view flags,
                const Vec3& value) {
    Add("P", name, type, "", flags, value[0], value[1], value[2]);
  }
  template <typename Value>
  void Property(std::string_view name, std::string_view type, std::string_view flags,
                const Value& value) {
    // Blender insists on the label that Autodesk gives these types.
    const std::string_view label = type == "double" ? "Number" : type == "int" ? "Integer" : "";
    Add("P", name, type, label, flags, value);
  }

  // Puts the records of `other` here.
  void Append(const Stream& other);
  // With the footer.
  std::string Finish() &&;

 private:
  template <typename... Values>
  size_t Begin(std::string_view name, const Values&... values) {
    const size_t start = BeginHead(name);
    (Put(values), ...);
    EndHead(start, sizeof...(values));
    return start;
  }
  size_t BeginHead(std::string_view name);
  void EndHead(size_t start, size_t value_count);
  void Close(size_t start, bool has_children);

  void Put(bool value);
  void Put(int32_t value);
  void Put(int64_t value);
  void Put(double value);
  void Put(std::string_view text);
  void Put(const char* text) { Put(std::string_view(text)); }
  void Put(const Blob& blob);
  void Put(const std::vector<int32_t>& values) {
    PutArray('i', values.size(), std::as_bytes(std::span(values)));
  }
  void Put(const std::vector<int64_t>& values) {
    PutArray('l', values.size(), std::as_bytes(std::span(values)));
  }
  void Put(const std::vector<float>& values) {
    PutArray('f', values.size(), std::as_bytes(std::span(values)));
  }
  void Put(const std::vector<double>& values) {
    PutArray('d', values.size(), std::as_bytes(std::span(values)));
  }
  void PutArray(char type, size_t count, std::span<const std::byte> bytes);

  std::string bytes_;
  std::vector<size_t> starts_;  // of all records, each of which begins with where it ends
};

// The file's first records, whose id and time the footer must agree with.
void WriteHeader(Stream& out);

}  // namespace smoothmap::fbx
