#pragma once

#include "transfer/cloth/fabric.h"

namespace smoothmap {

// Lifts clothes smoothly until they lie just outside a new body, and each layer outside those that
// it lay over. `places` and `outward`, the way from the body, are by vertex of the fabric. Returns
// the share of their area that is still inside.
StatusOr<double> ClearTheBody(const Correspondence& worn, const Fabric& fabric,
                              std::vector<Vec3> outward, const Overlay& body,
                              std::vector<Vec3>& places);

}  // namespace smoothmap
