#pragma once

#include <array>
#include <string_view>

#include "asset/scene/asset.h"

namespace smoothmap {

// Which kinds of things a transfer carries.
struct Carry {
  bool uvs = false;
  bool materials = false;
  bool colours = false;
  bool skin = false;
  bool morphs = false;
  bool animations = false;

  struct Kind {
    std::string_view name;
    bool Carry::*member;
  };
  static const std::array<Kind, 6> kKinds;

  // Names of kinds, parted by commas.
  static StatusOr<Carry> Parse(std::string_view list);
  static Carry Everything() { return {true, true, true, true, true, true}; }
  static Carry Looks() { return {.uvs = true, .materials = true, .colours = true}; }
};

}  // namespace smoothmap
