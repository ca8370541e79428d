// BoxTree's inner loops, compiled for each SIMD target and chosen at run time.
#pragma once

#include <span>

#include "core/numeric/search/box_tree.h"

namespace smoothmap {

// For each of `count` dimensions, takes `width` values and writes their least and greatest into
// one child's slots of a node.
void FitBox(const float* values, size_t width, size_t count, float* box);

// Answers queries [begin, end).
void SearchRows(const BoxTree& tree, const FloatMatrix& queries, size_t begin, size_t end,
                std::span<const uint32_t> hints, std::span<uint32_t> matches);

}  // namespace smoothmap
