// A match of two faces' skin alone. That of whole characters is too coarse for a face, and there
// hair and glasses take the place of the skin that they hide.
#pragma once

#include <memory>
#include <vector>

#include "asset/scene/sparse_rows.h"
#include "transfer/face/countenance.h"
#include "transfer/link/correspondence.h"

namespace smoothmap {

// The skin of the head, without its linings. All vertices stay, with their numbers.
Mesh HeadOf(const Anatomy& anatomy, const Countenance& countenance);

// Whether the shapes move next to nothing else.
bool KeepToTheHead(const Sheet& sheet, const Countenance& countenance,
                   std::span<const SparseRows> shapes);

struct CloseUp {
  std::unique_ptr<const Both<Mesh>> heads;
  Correspondence link;  // of those
  // By vertex of the target: how far it goes by this link, and not by that of the whole meshes.
  std::vector<float> say;
  bool is_alone;  // for there is no other

  static CloseUp Of(std::unique_ptr<const Both<Mesh>> heads, Correspondence link,
                    const Sheet& target, const Countenance& countenance, bool is_alone);

  // From the offsets that each link gives.
  SparseRows Mixed(const SparseRows& own, const SparseRows& whole) const;
};

}  // namespace smoothmap
