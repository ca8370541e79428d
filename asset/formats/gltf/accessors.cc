#include "asset/formats/gltf/accessors.h"

#include <algorithm>

#include "asset/formats/gltf/constants.h"
#include "asset/text/binary.h"

namespace smoothmap::gltf {
namespace {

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

// `place` has the buffer view and the offset; `format` has the component type.
Attribute ReadElements(Document& document, const Json& place, const Json& format, size_t count,
                       size_t width) {
  const Json& index = place.at("bufferView");
  const std::string_view view = document.BufferView(index);
  const size_t type = CountIn(format, "componentType", 0);
  const bool normalised = format.value("normalized", false);
  const size_t bytes = ComponentBytes(type);
  const size_t stride =
      std::max(CountIn(document.Item("bufferViews", index), "byteStride", 0), width * bytes);
  const size_t offset = CountIn(place, "byteOffset", 0);
  document.Spend(count * width);
  if (count > 0 && offset + (count - 1) * stride + width * bytes > view.size()) {
    Refuse("{} elements do not fit the {} bytes of bufferViews[{}]", count, view.size(),
           index.dump());
  }
  Attribute elements{width, std::vector<double>(count * width), {}};
  for (size_t i = 0; i < count; ++i) {
    for (size_t c = 0; c < width; ++c) {
      const double value = Component(&view[offset + i * stride + c * bytes], type, normalised);
      if (!std::isfinite(value)) Refuse("element {} holds {}, must be finite", i, value);
      elements[i][c] = value;
    }
  }
  return elements;
}

// Calls visit(element, its values) for each that the accessor's "sparse" replaces.
template <typename Visitor>
void ForEachReplacement(Document& document, const Json& accessor, size_t count,
                        const Visitor& visit) {
  if (!accessor.contains("sparse")) return;
  const Json& sparse = accessor["sparse"];
  const size_t replaced = AsCount(sparse.at("count"), "sparse.count");
  if (replaced > count) Refuse("sparse.count is {}, must be at most {}", replaced, count);
  const Attribute places =
      ReadElements(document, sparse.at("indices"), sparse["indices"], replaced, 1);
  const Attribute values =
      ReadElements(document, sparse.at("values"), accessor, replaced, WidthOf(accessor));
  for (size_t i = 0; i < replaced; ++i) {
    const double place = places.values[i];
    if (place < 0 || place >= static_cast<double>(count))
      Refuse("sparse index {} is {}, must be below {}", i, place, count);
    visit(static_cast<uint32_t>(place), values[i]);
  }
}

// Returns its count.
size_t CheckShape(const Json& accessor, size_t least_width, size_t greatest_width) {
  if (WidthOf(accessor) < least_width || WidthOf(accessor) > greatest_width) {
    Refuse("its type is {}, must have {} components here", Quoted(TextOr(Member(accessor, "type"))),
           greatest_width);
  }
  return AsCount(accessor.at("count"), "count");
}

}  // namespace

size_t WidthOf(const Json& accessor) {
  const std::string type = TextOr(Member(accessor, "type"));
  if (type == "VEC2" || type == "VEC3" || type == "VEC4") return type[3] - '0';
  return type == "SCALAR" ? 1 : type == "MAT4" ? 16 : 0;
}

Attribute ReadAccessor(Document& document, const Json& index, size_t least_width,
                       size_t greatest_width) {
  const Json& accessor = document.Item("accessors", index);
  return Within(fmt::format("accessors[{}]", index.dump()), [&] {
    const size_t count = CheckShape(accessor, least_width, greatest_width);
    Attribute result{WidthOf(accessor), {}, {}};
    if (accessor.contains("bufferView")) {
      result = ReadElements(document, accessor, accessor, count, result.width);
    } else {
      document.SpendOnZeros(count * result.width);
      result.values.resize(count * result.width);
    }
    ForEachReplacement(document, accessor, count, [&](uint32_t i, std::span<const double> values) {
      std::ranges::copy(values, result[i].begin());
    });
    return result;
  });
}

SparseRows ReadSparseAccessor(Document& document, const Json& index, size_t count) {
  const Json& accessor = document.Item("accessors", index);
  SparseRows rows{WidthOf(accessor), {}, {}};
  const auto add = [&](uint32_t vertex, std::span<const double> values) {
    if (std::ranges::all_of(values, [](double value) { return value == 0; })) return;
    rows.vertices.push_back(vertex);
    rows.values.insert(rows.values.end(), values.begin(), values.end());
  };
  Within(fmt::format("accessors[{}]", index.dump()), [&] {
    if (const size_t given = CheckShape(accessor, 2, 4); given != count)
      Refuse("it has {} elements, but POSITION has {}", given, count);
    if (accessor.contains("bufferView")) return;
    std::map<uint32_t, std::array<double, 4>> sorted;
    ForEachReplacement(document, accessor, count, [&](uint32_t i, std::span<const double> values) {
      std::ranges::copy(values, sorted.try_emplace(sorted.end(), i)->second.begin());
    });
    for (const auto& [vertex, values] : sorted) add(vertex, std::span(values).first(rows.width));
  });
  if (!accessor.contains("bufferView")) return rows;
  const Attribute dense = ReadAccessor(document, index, 2, 4);
  for (uint32_t i = 0; i < count; ++i) add(i, dense[i]);
  return rows;
}

}  // namespace smoothmap::gltf
