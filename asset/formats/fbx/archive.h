// How a scene passes from smoothmap-fbx to the program that started it. It is no stored format:
// both come from one build. It holds what FBX has, and so no JSON.
#pragma once

#include <string>
#include <string_view>

#include "asset/scene/scene.h"

namespace smoothmap {

std::string PackScene(Scene scene);

// Takes any bytes. The scene still needs CheckScene.
StatusOr<Scene> UnpackScene(std::string_view bytes);

}  // namespace smoothmap
