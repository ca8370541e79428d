#pragma once

#include "transfer/face/anatomy.h"

namespace smoothmap {

// The white of a drawn eye often fills the hole between its lids exactly, and is welded to them.
// If a mesh has no face as it is, but has one without such islands, they are cut loose.
StatusOr<Anatomy> WithEyesApart(Anatomy anatomy, const StopCheck& stop);

}  // namespace smoothmap
