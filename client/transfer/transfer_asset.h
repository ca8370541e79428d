// Whole assets through core/transfer. `link` joins the ToMesh of `source` to that of the target.
#pragma once

#include "client/asset/asset.h"
#include "core/transfer/correspondence.h"

namespace smoothmap {

// The target's vertices and polygons, with the source's rig and looks. Where the source has no rig,
// or no UVs, colours or materials, the target keeps its own.
StatusOr<Asset> Dress(const Correspondence& link, const Asset& source, Asset target);

// The source, polygons, UVs and all, in the shape of the target.
StatusOr<Asset> Wrap(const Correspondence& link, Asset source);

}  // namespace smoothmap
