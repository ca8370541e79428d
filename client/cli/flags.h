// A narrow face on CLI11, whose header is too slow to compile once for every command.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
class Option;
}  // namespace CLI

namespace smoothmap::cli {

class Flag {
 public:
  explicit Flag(CLI::Option* option) : option_(option) {}

  Flag& Required();
  Flag& Excludes(const Flag& other);
  Flag& Needs(const Flag& other);
  Flag& OneOf(std::span<const std::string_view> choices);
  Flag& Within(double least, double greatest);
  Flag& Takes(int count);
  Flag& Repeatable();  // with one value each time
  Flag& FromEnvironment(const std::string& variable);
  // For --help: what to call the value, and the heading to stand under.
  Flag& Shown(const std::string& value_name);
  Flag& Under(const std::string& heading);

 private:
  CLI::Option* option_;
};

class Flags {
 public:
  explicit Flags(CLI::App& app) : app_(app) {}

  // A name without dashes is a positional argument.
  Flag Add(const std::string& name, std::string& value, const std::string& help);
  Flag Add(const std::string& name, std::vector<std::string>& values, const std::string& help);
  Flag Add(const std::string& name, bool& value, const std::string& help);
  Flag Add(const std::string& name, std::optional<uint32_t>& value, const std::string& help);
  Flag Add(const std::string& name, std::optional<double>& value, const std::string& help);

 private:
  CLI::App& app_;
};

}  // namespace smoothmap::cli
