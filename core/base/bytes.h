#pragma once

#include <bit>
#include <cstddef>
#include <string_view>

namespace smoothmap {

// The heap memory that some vectors hold.
template <typename... Vectors>
size_t BytesOf(const Vectors&... vectors) {
  return (... + (vectors.capacity() * sizeof(typename Vectors::value_type)));
}

// The numbers of a contiguous container as little-endian bytes.
template <typename Container>
std::string_view BytesIn(const Container& values) {
  static_assert(std::endian::native == std::endian::little);
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(*values.data())};
}

}  // namespace smoothmap
