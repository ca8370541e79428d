// JSON that a scene passes through unchecked. These look into it without ever throwing.
#pragma once

#include <absl/functional/function_ref.h>

#include <array>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

#include "core/base/status.h"

namespace smoothmap {

using Json = nlohmann::json;

// Takes comments. Refuses deep nesting, since copying and printing JSON recurse.
StatusOr<Json> ParseJson(std::string_view text);

// Null if there is none.
const Json& Member(const Json& object, std::string_view key);

double NumberOr(const Json& value, double fallback);
std::string TextOr(const Json& value, std::string_view fallback = "");
// A place in a list of `count` items, or else kNone.
uint32_t IndexOrNone(const Json& value, size_t count);

template <size_t kSize>
std::array<double, kSize> NumbersOr(const Json& list, std::array<double, kSize> fallback) {
  for (size_t i = 0; list.is_array() && i < std::min(kSize, list.size()); ++i)
    fallback[i] = NumberOr(list[i], fallback[i]);
  return fallback;
}

// Calls visit(extensions) for each object of that name in `json`, outside "extras".
void ForEachExtensionList(Json& json, absl::FunctionRef<void(Json&)> visit);

// Removes one of the object's own extensions, and returns whether it had it.
bool EraseExtension(Json& object, const std::string& name);

}  // namespace smoothmap
