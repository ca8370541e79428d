smoothmap_library(text text smoothmap_base)
smoothmap_library(scene scene smoothmap_rig smoothmap_linalg nlohmann_json::nlohmann_json)
smoothmap_library(image image smoothmap_base Eigen3::Eigen with_stb)
smoothmap_library(looks looks smoothmap_scene smoothmap_image smoothmap_text)

# The formats that only list vertices and faces are small, and are compiled as one.
smoothmap_library(plain "plain;obj;off;ply;stl;xyz" smoothmap_scene smoothmap_text)
smoothmap_library(gltf gltf smoothmap_looks smoothmap_repair with_draco meshoptimizer::meshoptimizer)
smoothmap_library(fbx fbx smoothmap_scene)
target_compile_definitions(smoothmap_fbx PRIVATE SMOOTHMAP_VERSION="${PROJECT_VERSION}")
smoothmap_library(formats formats smoothmap_plain smoothmap_gltf)

smoothmap_library(tables tables smoothmap_scene smoothmap_text smoothmap_search with_pugixml)

smoothmap_library(bake bake smoothmap_looks smoothmap_transfer)
smoothmap_library(asset_transfer transfer smoothmap_bake smoothmap_plain)
smoothmap_library(preview preview smoothmap_transfer smoothmap_image)

smoothmap_library(fbx_convert fbx/convert smoothmap_fbx assimp::assimp)
add_executable(smoothmap-fbx fbx/convert/main.cc)
target_link_libraries(smoothmap-fbx PRIVATE smoothmap_fbx_convert)
if(SMOOTHMAP_SANITIZE)
  target_compile_definitions(smoothmap-fbx PRIVATE SMOOTHMAP_SANITIZED)
endif()
