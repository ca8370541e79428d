#pragma once

#include <fmt/core.h>

#include <set>
#include <span>
#include <string>
#include <vector>

namespace smoothmap {

// What could not be read or carried, and what was replaced: for people, in order, each said once.
class Notes {
 public:
  template <typename... Args>
  void Add(fmt::format_string<Args...> format, Args&&... args) {
    std::string line = fmt::format(format, std::forward<Args>(args)...);
    if (said_.insert(line).second) lines_.push_back(std::move(line));
  }

  // Each of `others`, after the name of the file that they are about.
  void AddAbout(std::string_view path, const Notes& others);

  const std::vector<std::string>& lines() const { return lines_; }

 private:
  std::vector<std::string> lines_;
  std::set<std::string> said_;
};

inline constexpr std::string_view kNoRigNote =
    "OBJ and PLY hold no skin or animations; write GLB to keep them";
inline constexpr std::string_view kNoMorphsNote =
    "OBJ and PLY hold no morph targets; write GLB, or give --out-shapes, to keep them";

// Users' names for a note: quoted, and no more than a hundred. One that is empty is "unnamed".
std::string Listed(std::span<const std::string> names);

}  // namespace smoothmap
