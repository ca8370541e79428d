#pragma once

#include <optional>
#include <span>

#include "asset/scene/sparse_rows.h"
#include "transfer/face/visage.h"

namespace smoothmap {

// An eye or a mouth may be one surface with its lids or lips, which a shape then squeezes to a line
// or draws out from one. If such folds complete a face, returns the anatomy with rims around them.
std::optional<Anatomy> WithFolds(const Visage& visage, std::span<const SparseRows> shapes);

}  // namespace smoothmap
