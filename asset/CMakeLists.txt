smoothmap_library(text text smoothmap_base)
smoothmap_library(scene scene smoothmap_mesh nlohmann_json::nlohmann_json)
smoothmap_library(image image smoothmap_base Eigen3::Eigen with_stb ZLIB::ZLIB)
smoothmap_library(materials materials smoothmap_scene smoothmap_image smoothmap_text)
smoothmap_library(tables tables smoothmap_scene smoothmap_text with_pugixml)

# The formats that only list vertices and faces are small, and are compiled as one.
smoothmap_library(plain "formats/plain;formats/obj;formats/off;formats/ply;formats/stl;formats/xyz"
  smoothmap_scene smoothmap_text)
smoothmap_library(gltf formats/gltf
  smoothmap_materials smoothmap_repair with_draco meshoptimizer::meshoptimizer)
smoothmap_library(fbx formats/fbx smoothmap_scene)
target_compile_definitions(smoothmap_fbx PRIVATE SMOOTHMAP_VERSION="${PROJECT_VERSION}")
smoothmap_library(formats formats smoothmap_plain smoothmap_gltf)

smoothmap_library(fbx_convert formats/fbx/convert smoothmap_fbx assimp::assimp)
add_executable(smoothmap-fbx formats/fbx/convert/main.cc)
target_link_libraries(smoothmap-fbx PRIVATE smoothmap_fbx_convert)
if(SMOOTHMAP_SANITIZE)
  target_compile_definitions(smoothmap-fbx PRIVATE SMOOTHMAP_SANITIZED)
endif()
