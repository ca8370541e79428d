// What a transfer does for a face before and while it is matched.
#pragma once

#include <optional>

#include "transfer/job/edit.h"

namespace smoothmap {

// None unless what is carried moves an eye or a mouth.
StatusOr<std::optional<FaceGuide>> FaceGuideFor(const Asset& source, const Both<Mesh>& meshes,
                                                const TransferOptions& options,
                                                const RigGuide& guide, const StopCheck& stop);

}  // namespace smoothmap
