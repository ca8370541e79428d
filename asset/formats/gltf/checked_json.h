// Like nlohmann::json itself, the reader reports a bad file by throwing. ParseGltf catches both.
#pragma once

#include <stdexcept>
#include <string>

#include "asset/scene/json.h"
#include "core/base/text.h"

namespace smoothmap::gltf {

template <typename... Args>
[[noreturn]] void Refuse(fmt::format_string<Args...> format, Args&&... args) {
  throw std::invalid_argument(fmt::format(format, std::forward<Args>(args)...));
}

// For a file that is too large. Unlike a fault, that is never passed over with a note.
void CheckLimit(const Status& status);

// Runs body(), and puts `place` before the cause of a refusal.
template <typename Body>
auto Within(const std::string& place, const Body& body) -> decltype(body()) try {
  return body();
} catch (const std::length_error& error) {
  throw std::length_error(place + ": " + error.what());
} catch (const std::invalid_argument& error) {
  Refuse("{}: {}", place, error.what());
} catch (const Json::exception& error) {
  const std::string_view what = error.what();  // "[json.exception.kind.number] cause"
  Refuse("{}: {}", place, what.substr(what.find(' ') + 1, 300));
}

// A member, or an empty array or object if it is missing.
const Json& ListIn(const Json& object, const char* key);
const Json& ObjectIn(const Json& object, const char* key);

// A whole number below 2³². `name` is for the error.
size_t AsCount(const Json& value, std::string_view name);
size_t CountIn(const Json& object, const char* key, size_t fallback);

}  // namespace smoothmap::gltf
