#pragma once

#include "asset/formats/gltf/document.h"
#include "asset/scene/geometry.h"

namespace smoothmap::gltf {

// An accessor's elements, a row each: finite, and normalised if it says so. They must have from
// `least_width` to `greatest_width` components.
Attribute ReadAccessor(Document& document, const Json& index, size_t least_width,
                       size_t greatest_width);

// Only the rows that are not zero, of which there may be `count`. One that is stored sparse takes
// no time for the others.
SparseRows ReadSparseAccessor(Document& document, const Json& index, size_t count);

// The components of an element of that accessor; 0 for a type that is not read.
size_t WidthOf(const Json& accessor);

}  // namespace smoothmap::gltf
