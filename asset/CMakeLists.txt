set(layer asset)
smoothmap_library(text text smoothmap_base)
smoothmap_library(scene scene smoothmap_mesh nlohmann_json::nlohmann_json)
smoothmap_library(image image smoothmap_base Eigen3::Eigen with_stb with_webp ZLIB::ZLIB)
smoothmap_library(materials materials smoothmap_scene smoothmap_image smoothmap_text smoothmap_repair)
smoothmap_library(tables tables smoothmap_scene smoothmap_text with_pugixml)

# The formats that only list vertices and faces are small, and are compiled as one.
smoothmap_library(plain "formats/plain;formats/obj;formats/off;formats/ply;formats/stl;formats/xyz"
  smoothmap_scene smoothmap_text)
smoothmap_library(gltf formats/gltf
  smoothmap_materials with_draco meshoptimizer::meshoptimizer)
smoothmap_library(fbx_reader "formats/fbx/records;formats/fbx/read" smoothmap_scene smoothmap_text ZLIB::ZLIB)
smoothmap_library(fbx_writer formats/fbx/write smoothmap_materials ZLIB::ZLIB)
smoothmap_library(formats formats smoothmap_plain smoothmap_gltf smoothmap_fbx_reader smoothmap_fbx_writer)
