// Whether a transfer goes without a match, since the two meshes already lie on each other.
#pragma once

#include <optional>

#include "transfer/job/host.h"
#include "transfer/job/spec.h"

namespace smoothmap {

struct Placing {
  bool is_in_place = false;
  std::optional<v1::Warning> warning = {};
};

// As the spec asks; or unasked, for a part of the source that is said to be aligned, and for a bake
// onto a copy. Refuses meshes that are to be in place, and are not.
StatusOr<Placing> PlacingOf(const v1::TransferSpec& spec, const TransferOptions& options,
                            const Both<Mesh>& meshes, const Wording& say, Notes& notes);

StatusOr<Correspondence> LinkInPlace(const Both<Mesh>& meshes, TransferHost& host);

// The target's outermost vertices along each axis, with the source's beneath them.
v1::VertexPairs ImpliedLandmarks(const Correspondence& link);

}  // namespace smoothmap
