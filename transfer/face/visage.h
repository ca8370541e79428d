// The eyes and mouths of one mesh, with what lies in them.
#pragma once

#include <optional>
#include <vector>

#include "transfer/face/aperture.h"

namespace smoothmap {

struct Organ {
  enum Kind { kEye, kMouth };

  Kind kind;
  Aperture aperture;
  std::vector<uint32_t> lining;    // the vertices of the skin that is out of sight behind the rim
  std::vector<uint32_t> contents;  // loose parts: an eyeball and its iris, or teeth and a tongue

  const Ball* ball() const {
    return kind == kEye && aperture.rim.ball.has_value() ? &*aperture.rim.ball : nullptr;
  }
};

class Visage {
 public:
  explicit Visage(Anatomy anatomy);

  // An organ takes only what no earlier one has.
  Organ OrganAt(Organ::Kind kind, Aperture aperture) const;
  void Add(Organ organ);

  const Anatomy& anatomy() const { return anatomy_; }
  const Sheet& sheet() const { return anatomy_.sheet; }
  const std::vector<Organ>& organs() const { return organs_; }

  enum class Role : uint8_t { kLoose, kSkin, kContents };
  Role RoleOf(uint32_t part) const { return roles_[part]; }
  // Whether a face is of a part with an organ, and not of the lining of one.
  bool IsSkin(uint32_t face) const {
    return roles_[sheet().PartOf(face)] == Role::kSkin && !lines_[face];
  }
  // Over such faces.
  std::vector<Sheet::Reached> OverSkin(std::span<const uint32_t> seeds, double limit) const;

 private:
  Anatomy anatomy_;
  std::vector<Organ> organs_;
  std::vector<Role> roles_;  // by part
  std::vector<bool> lines_;  // by face
};

}  // namespace smoothmap
