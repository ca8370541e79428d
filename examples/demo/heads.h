// Two heads of one family, for a wrap: a sphere with a bump for each feature.
#pragma once

#include <string>

#include "asset/scene/geometry.h"

namespace smoothmap {

// A whole head, of quads with UVs. From 0 to 1, `pout` pushes out its lips.
Geometry MakeHeadTemplate(double pout = 0);

// Only the front of another head, with colours, in millimetres.
Geometry MakeFaceScan();

// Tables of the same named points on each.
std::string HeadTemplatePoints();
std::string FaceScanPoints();

}  // namespace smoothmap
