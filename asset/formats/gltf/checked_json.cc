#include "asset/formats/gltf/checked_json.h"

#include <cmath>

#include "core/base/index_lists.h"

namespace smoothmap::gltf {
namespace {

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

void CheckLimit(const Status& status) {
  if (!status.ok()) throw std::length_error(MessageOf(status));
}

}  // namespace smoothmap::gltf
