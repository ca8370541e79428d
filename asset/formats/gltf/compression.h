// KHR_draco_mesh_compression and EXT_meshopt_compression, through their libraries.
#pragma once

#include <map>
#include <string>

#include "asset/formats/gltf/document.h"
#include "asset/scene/geometry.h"

namespace smoothmap::gltf {

// The content of a buffer view with this `extension`, from the bytes that it names.
std::string DecodeMeshopt(Document& document, const Json& extension, std::string_view compressed);

struct DracoPrimitive {
  std::map<std::string, Attribute> attributes;
  std::vector<uint32_t> corners;
};

DracoPrimitive DecodeDraco(Document& document, const Json& primitive);

}  // namespace smoothmap::gltf
