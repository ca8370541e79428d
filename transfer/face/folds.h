#pragma once

#include <span>
#include <vector>

#include "asset/scene/sparse_rows.h"
#include "transfer/face/visage.h"

namespace smoothmap {

// An eye or a mouth may be one surface with its lids or lips, which a shape then squeezes to a line
// or draws out from one. Returns the faces of each such region that is away from the organs.
std::vector<std::vector<uint32_t>> FoldsOf(const Visage& visage,
                                           std::span<const SparseRows> shapes);

}  // namespace smoothmap
