// Landmarks and masks, from the files that people keep them in.
#pragma once

#include <string_view>

#include "asset/scene/notes.h"
#include "asset/tables/index_files.h"
#include "smoothmap/v1/refine.pb.h"

namespace smoothmap {

// Finds files that do not go together, or with the rest of the request. It needs no mesh.
Status CheckMarkFiles(const v1::RefineMapRequest& request);

// Puts what the request's mark_files say of `meshes` in their place. Errors name the file.
Status ReadMarkFiles(const Both<const Mesh*>& meshes, v1::RefineMapRequest& request, Notes& notes);

inline bool HasLandmarks(const v1::MarkFiles& files) {
  return files.has_landmarks() || files.has_source_points();
}

inline bool HasMask(const v1::MarkFiles& files) {
  return files.has_source_mask() || files.has_target_mask();
}

// An upper estimate of the memory that reading them takes: two bytes can be a point.
inline size_t BytesToRead(const v1::MarkFiles& files) { return 128 * files.ByteSizeLong(); }

// What messages call a file: its name, or else its field.
std::string NameOf(const v1::TableFile& file, std::string_view field);

}  // namespace smoothmap
