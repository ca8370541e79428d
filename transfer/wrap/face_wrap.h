// Wraps the eyes and the mouth, which a fit of the outer skin leaves as open as they were.
#pragma once

#include "asset/scene/asset.h"
#include "transfer/face/face_link.h"

namespace smoothmap {

// Where the target's are open by another amount, takes the rims to the target's, and with them the
// lower jaw, the linings and the lashes.
Status LayOrgans(const Correspondence& link, const FaceLink& face, SurfaceMotion& motion);

// `wrapped` is the source after `motion`, and `shapes` what its morph targets did before. Those
// that closed an eye or a mouth do so again.
Status KeepContacts(const Visage& source, const SurfaceMotion& motion,
                    std::span<const SparseRows> shapes, const StopCheck& stop, Asset& wrapped);

}  // namespace smoothmap
