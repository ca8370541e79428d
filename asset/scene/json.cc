#include "asset/scene/json.h"

#include <cmath>

#include "core/base/index_lists.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

// The parser's own callback could count too, but makes it take quadratic time in a long list.
class DepthCheck final : public nlohmann::json_sax<Json> {
 public:
  static constexpr int kDeepest = 64;

  bool start_object(size_t /*size*/) override { return ++depth <= kDeepest; }
  bool start_array(size_t /*size*/) override { return ++depth <= kDeepest; }
  bool end_object() override { return depth-- > 0; }
  bool end_array() override { return depth-- > 0; }
  bool null() override { return true; }
  bool boolean(bool /*value*/) override { return true; }
  bool number_integer(number_integer_t /*value*/) override { return true; }
  bool number_unsigned(number_unsigned_t /*value*/) override { return true; }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return true; }
  bool string(string_t& /*value*/) override { return true; }
  bool binary(binary_t& /*value*/) override { return true; }
  bool key(string_t& /*value*/) override { return true; }
  bool parse_error(size_t /*byte*/, const std::string& /*token*/,
                   const Json::exception& error) override {
    const std::string_view what = error.what();  // "[json.exception.kind.number] cause"
    cause = Printable(what.substr(what.find(' ') + 1, 300));
    return false;
  }

  int depth = 0;
  std::string cause = fmt::format("it is nested deeper than the limit of {}", kDeepest);
};

}  // namespace

StatusOr<Json> ParseJson(std::string_view text) {
  DepthCheck check;
  if (!Json::sax_parse(text, &check, Json::input_format_t::json, true, true))
    return InvalidArgument("its JSON is not valid: {}", check.cause);
  return Json::parse(text, nullptr, false, true);
}

const Json& Member(const Json& object, std::string_view key) {
  static const Json kNull;
  const auto member = object.find(key);
  return member == object.end() ? kNull : *member;
}

double NumberOr(const Json& value, double fallback) {
  return value.is_number() ? value.get<double>() : fallback;
}

std::string TextOr(const Json& value, std::string_view fallback) {
  return value.is_string() ? value.get<std::string>() : std::string(fallback);
}

uint32_t IndexOrNone(const Json& value, size_t count) {
  const double index = NumberOr(value, -1);
  const bool valid = index >= 0 && index < static_cast<double>(count) && index == std::floor(index);
  return valid ? static_cast<uint32_t>(index) : kNone;
}

void ForEachExtensionList(Json& json, absl::FunctionRef<void(Json&)> visit) {
  if (!json.is_structured()) return;
  for (auto member = json.begin(); member != json.end(); ++member) {
    if (json.is_object() && member.key() == "extras") continue;
    if (json.is_object() && member.key() == "extensions" && member->is_object()) visit(*member);
    ForEachExtensionList(*member, visit);
  }
}

bool EraseExtension(Json& object, const std::string& name) {
  if (!Member(object, "extensions").contains(name)) return false;
  object["extensions"].erase(name);
  if (object["extensions"].empty()) object.erase("extensions");
  return true;
}

}  // namespace smoothmap
