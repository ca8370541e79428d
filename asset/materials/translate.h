// Materials between the terms of MTL and of glTF. What has no counterpart is named in `notes`.
#pragma once

#include "asset/materials/texture_use.h"
#include "asset/scene/notes.h"
#include "core/base/stop.h"

namespace smoothmap {

// Gives every material its glTF form, adding the textures that takes.
// After a stop, the images that it had to make are missing.
void TranslateToGltf(Appearance& appearance, Notes& notes, const StopCheck& stop = {});

// Gives every material its MTL form. Returns how each one's maps must lie, for ApplyTextureUses.
std::vector<TextureUse> TranslateToMtl(Appearance& appearance, Notes& notes);

}  // namespace smoothmap
