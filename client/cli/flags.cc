#include "client/cli/flags.h"

#include <CLI/CLI.hpp>

#include "asset/text/line_reader.h"
#include "core/base/text.h"

namespace smoothmap::cli {

Flag& Flag::Required() {
  option_->required();
  return *this;
}

Flag& Flag::Excludes(const Flag& other) {
  option_->excludes(other.option_);
  return *this;
}

Flag& Flag::Needs(const Flag& other) {
  option_->needs(other.option_);
  return *this;
}

Flag& Flag::OneOf(std::span<const std::string_view> choices) {
  CLI::IsMember check(std::vector<std::string>(choices.begin(), choices.end()));
  // --help would list them between commas.
  if (std::ranges::any_of(choices, [](std::string_view choice) {
        return choice.find(',') != std::string_view::npos;
      }))
    check.description("");
  option_->type_name("NAME")->check(check);
  return *this;
}

Flag& Flag::Within(double least, double greatest) {
  option_->check([=](const std::string& text) {
    const std::optional<double> value = ParseNumber(text);
    if (value.has_value() && *value >= least && *value <= greatest) return std::string();
    return fmt::format("{} must be a number from {} to {}", Quoted(text), least, greatest);
  });
  return *this;
}

Flag& Flag::Takes(int count) {
  option_->expected(count)->allow_extra_args(false);
  return *this;
}

Flag& Flag::Repeatable() {
  option_->allow_extra_args(false);
  return *this;
}

Flag& Flag::FromEnvironment(const std::string& variable) {
  option_->envname(variable);
  return *this;
}

Flag& Flag::Shown(const std::string& value_name) {
  option_->type_name(value_name);
  return *this;
}

Flag& Flag::Under(const std::string& heading) {
  option_->group(heading);
  return *this;
}

Flag Flags::Add(const std::string& name, std::string& value, const std::string& help) {
  // An unset shell variable must not pass for a flag that was left out.
  return Flag(
      app_.add_option(name, value, help)->type_name("FILE")->check([](const std::string& text) {
        return text.empty() ? "the value is empty" : "";
      }));
}

Flag Flags::Add(const std::string& name, std::vector<std::string>& values,
                const std::string& help) {
  return Flag(app_.add_option(name, values, help)->type_name("FILE"));
}

Flag Flags::Add(const std::string& name, bool& value, const std::string& help) {
  return Flag(app_.add_flag(name, value, help));
}

Flag Flags::Add(const std::string& name, std::optional<uint32_t>& value, const std::string& help) {
  const auto store = [name, &value](const std::string& text) {
    const std::optional<int64_t> number = ParseWholeNumber(text);
    if (!number.has_value() || *number < 0 || *number > UINT32_MAX) {
      throw CLI::ValidationError(
          name, fmt::format("{} must be a whole number from 0 to {}", Quoted(text), UINT32_MAX));
    }
    value = *number;
  };
  return Flag(app_.add_option_function<std::string>(name, store, help)->type_name("N"));
}

Flag Flags::Add(const std::string& name, std::optional<double>& value, const std::string& help) {
  const auto store = [name, &value](const std::string& text) {
    value = ParseNumber(text);
    if (!value.has_value()) throw CLI::ValidationError(name, Quoted(text) + " is not a number");
  };
  return Flag(app_.add_option_function<std::string>(name, store, help)->type_name("X"));
}

}  // namespace smoothmap::cli
