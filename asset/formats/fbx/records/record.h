// The tree that both kinds of FBX file spell. It looks into the file's bytes, and arrays are
// decoded only when they are asked for.
#pragma once

#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "asset/formats/fbx/records/budget.h"

namespace smoothmap::fbx {

inline constexpr std::string_view kBinaryMagic{"Kaydara FBX Binary  \0\x1a\0", 23};
inline constexpr int64_t kFirstVersion = 7000;
inline constexpr size_t kMaxRecordDepth = 64;

struct StoredArray {
  static constexpr char kText = 't';

  std::string_view bytes;
  uint32_t count;
  char type;  // of a binary one: b, c, i, l, f or d
  bool is_deflated;
};

using Value = std::variant<int64_t, double, std::string_view, StoredArray>;

struct Record {
  std::string_view name;
  std::vector<Value> values = {};
  std::vector<Record> children = {};

  // The first of that name; or else an empty record, so that lookups chain.
  const Record& operator[](std::string_view child) const;
  bool exists() const { return !name.empty(); }

  // Of a value that is missing or of another kind, these give the fallback.
  int64_t Whole(size_t place = 0, int64_t fallback = 0) const;
  double Real(size_t place = 0, double fallback = 0) const;
  std::string_view Text(size_t place = 0) const;
  // Null unless that is its first value.
  const StoredArray* array() const;
};

// Refuses FBX from before 2011.
Status CheckVersion(int64_t version);
// `place` is as in "line 7".
Status FaultAt(std::string_view place, const Record& record, std::string_view cause);

// A nameless root. Errors name the byte or the line, and the record.
StatusOr<Record> ParseBinaryRecords(std::string_view bytes, Budget& budget);
StatusOr<Record> ParseTextRecords(std::string_view text, Budget& budget);

// A record's array, as double or as int64_t; empty if it has none. Errors name the record.
template <typename T>
StatusOr<std::vector<T>> NumbersOf(const Record& record, Budget& budget);

// The same for floats whose bits matter, which text files write as whole numbers.
StatusOr<std::vector<uint32_t>> FloatBitsOf(const Record& record, Budget& budget);

}  // namespace smoothmap::fbx
