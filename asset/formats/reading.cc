#include "asset/formats/reading.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <filesystem>

#include "asset/formats/fbx/fbx.h"
#include "asset/formats/gltf/gltf.h"
#include "asset/formats/obj/obj.h"
#include "asset/formats/off/off.h"
#include "asset/formats/ply/ply.h"
#include "asset/formats/stl/stl.h"
#include "asset/formats/xyz/xyz.h"
#include "asset/image/pixels.h"
#include "asset/scene/ignore.h"
#include "asset/text/encoding.h"
#include "asset/text/line_reader.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

struct ForeignFormat {
  std::string_view name;
  std::string_view extensions;
  std::string_view magic;
  std::string_view advice;
};

constexpr std::string_view kExportRig = "export GLB, which keeps the rig, or OBJ or PLY";
constexpr std::string_view kExportMesh = "export OBJ, PLY or GLB";
constexpr auto kForeignFormats = std::to_array<ForeignFormat>({
    {"Blender", ".blend.", "BLENDER", kExportRig},
    {"USD", ".usd.usda.usdc.usdz.", "PXR-USDC", kExportRig},
    {"COLLADA", ".dae.", "", kExportRig},
    {"Alembic", ".abc.", "Ogawa", kExportMesh},
    {"3ds Max", ".3ds.max.", "", kExportRig},
    {"Maya", ".ma.mb.", "//Maya", kExportRig},
    {"3MF", ".3mf.", "", kExportMesh},
    {"VRML or X3D", ".wrl.x3d.", "#VRML", kExportMesh},
    {"VTK", ".vtk.vtp.vtu.", "# vtk", kExportMesh},
    {"STEP or IGES", ".step.stp.iges.igs.", "ISO-10303", "tessellate it and export OBJ or STL"},
    {"a bare Draco stream", ".drc.", "DRACO", "decode it to OBJ or PLY, or export GLB"},
    {"a PCD, LAS or E57 point cloud", ".pcd.las.laz.e57.", "LASF", "export PLY or XYZ"},
    {"a gzip archive", ".gz.", "\x1f\x8b\x08", "unpack it first"},
    {"a ZIP archive", ".zip.", "PK\x03\x04", "unpack it first"},
    {"a Git LFS pointer", "", "version https://git-lfs", "fetch the real file with git lfs pull"},
});

// The extension of the format that the content shows, or else the one that the path has.
std::string FormatOf(const std::string& path, std::string_view bytes) {
  std::string extension = ExtensionOf(path);
  if (bytes.starts_with("glTF") || extension == ".vrm") return ".glb";
  if (extension == ".fbx" || bytes.starts_with("Kaydara FBX") || bytes.starts_with("; FBX "))
    return ".fbx";
  std::string storage;
  LineReader line(DecodeText(bytes.substr(0, 4096), storage));
  const std::string_view word = line.Next() ? line[0] : "";
  if (extension == ".stl") return extension;  // its first 80 bytes may hold anything
  if (IsWord(word, "ply")) return ".ply";
  if (word.substr(0, 7).find("OFF") != std::string_view::npos && extension != ".obj") return ".off";
  for (const std::string_view known : {".obj", ".off", ".ply", ".gltf", ".glb", ".xyz"}) {
    if (extension == known) return extension;
  }
  if (word.starts_with('{')) return ".gltf";
  if (word == "solid") return ".stl";
  return word == "v" || word == "o" || word == "g" || word == "mtllib" ? ".obj" : extension;
}

StatusOr<Scene> ParseScene(const std::string& path, std::string_view bytes,
                           const Surroundings& surroundings) {
  if (bytes.empty()) return InvalidArgument("the file is empty");
  const std::string extension = ExtensionOf(path);
  for (const ForeignFormat& foreign : kForeignFormats) {
    const bool named =
        extension.size() > 1 && foreign.extensions.find(extension + ".") != std::string_view::npos;
    if (named ||
        (!foreign.magic.empty() && bytes.starts_with(foreign.magic) && extension != ".stl")) {
      return InvalidArgument("it is {}, which is not read; {}", foreign.name, foreign.advice);
    }
  }
  const std::string format = FormatOf(path, bytes);
  if (format == ".gltf" || format == ".glb")
    return ParseGltf(bytes, surroundings.load, surroundings.allowance);
  if (format == ".fbx") return ParseFbx(bytes, surroundings.allowance, surroundings.stop);
  SM_RETURN_IF_ERROR(Ask(surroundings.allowance, kMostTextExpansion * bytes.size()));
  const StopCheck& stop = surroundings.stop;
  if (format == ".obj") return ParseObj(bytes, ObjFaces::kUnlessCloud, stop);
  if (format == ".off") return ParseOff(bytes, stop);
  if (format == ".ply") return ParsePly(bytes, stop);
  if (format == ".xyz") return ParseXyz(bytes, stop);
  if (format == ".stl") return ParseStl(bytes, stop);
  return InvalidArgument(
      "its format ({}) is unknown; export OBJ, OFF, PLY, STL, glTF, GLB, FBX or XYZ",
      Quoted(extension));
}

// The names on an mtllib line. They may hold blanks, so they are parted after each ".mtl".
std::vector<std::string> LibraryNames(std::string line) {
  std::ranges::replace(line, '\\', '/');
  const std::string lower = absl::AsciiStrToLower(line);
  std::vector<std::string> names;
  for (size_t start = 0; start < line.size();) {
    size_t end = start;
    do {
      end = std::min(lower.find(".mtl", end), line.size()) + 4;
    } while (end < line.size() && line[end] != ' ' && line[end] != '\t' && line[end] != '"');
    names.push_back(line.substr(start, end - start));
    start = line.find_first_not_of(" \t\"", end);
  }
  return names;
}

std::string LoadOrNote(const std::string& name, const Surroundings& surroundings, Notes& notes) {
  StatusOr<std::string> bytes = surroundings.load(name);
  if (!bytes.ok()) notes.Add("{}", MessageOf(bytes.status()));
  return std::move(bytes).value_or("");
}

void LoadLibraries(Scene& scene, const Surroundings& surroundings) {
  std::set<std::string> libraries;
  const std::vector<Material>& materials = scene.appearance.materials;
  std::vector<bool> defined(materials.size(), false);
  const size_t earlier_notes = scene.notes.lines().size();
  for (const std::string& line : scene.appearance.material_files) {
    for (const std::string& name : LibraryNames(line)) {
      if (!libraries.insert(name).second) continue;
      const std::string text = LoadOrNote(name, surroundings, scene.notes);
      if (text.empty()) continue;
      if (const Status allowed = Ask(surroundings.allowance, kMostTextExpansion * text.size());
          !allowed.ok()) {
        scene.notes.Add("{} is not read: {}", Quoted(name), MessageOf(allowed));
        continue;
      }
      const std::string folder = std::filesystem::path(name).remove_filename();
      for (const uint32_t m : ParseMtl(text, folder, scene.appearance)) defined[m] = true;
    }
  }
  std::vector<std::string> undefined;
  for (size_t m = 0; m < materials.size() && !libraries.empty(); ++m) {
    if (!defined[m] && materials[m].name != "(null)") undefined.push_back(materials[m].name);
  }
  if (!undefined.empty() && scene.notes.lines().size() == earlier_notes)
    scene.notes.Add("no MTL file defines the materials {}", Listed(undefined));
}

// A mesh file must not be able to copy just any file of this machine into the output.
bool IsImage(const Image& image) {
  constexpr std::string_view kExtensions = ".png.jpg.jpeg.tga.bmp.tif.tiff.exr.hdr.dds.webp.ktx2.";
  const std::string extension = ExtensionOf(image.path);
  return !ImageExtensionOf(image.bytes).empty() ||
         (extension.size() > 1 && kExtensions.find(extension + ".") != std::string_view::npos);
}

}  // namespace

StatusOr<Asset> ParseAsset(const std::string& name, std::string_view bytes,
                           const Surroundings& surroundings) {
  StatusOr<Scene> scene = ParseScene(name, bytes, surroundings);
  SM_RETURN_IF_ERROR(CheckStop(surroundings.stop));  // the file may only seem to be cut short
  SM_RETURN_IF_ERROR(scene.status());
  SM_ASSIGN_OR_RETURN(Asset asset, Asset::Of(*std::move(scene)));
  NoteHiddenMeshes(asset);
  if (asset.mesh.triangle_count() > 0 || (surroundings.may_have_only_clips && asset.HasOnlyClips()))
    return asset;
  if (asset.mesh.vertex_count() < kMinCloudPoints) {
    return InvalidArgument("it has {} vertices but no faces; a point cloud must have at least {}",
                           asset.mesh.vertex_count(), kMinCloudPoints);
  }
  for (const Instance& instance : asset.instances) {
    if (instance.geometry > 0) continue;
    for (const Primitive& primitive :
         asset.scene.meshes[asset.scene.nodes[instance.node].mesh].primitives) {
      if (primitive.strokes.has_value() && primitive.strokes->mode != 0)
        return InvalidArgument("it has lines but no faces; export a surface or points");
    }
  }
  return asset;
}

void LoadMaterialFiles(Scene& scene, const Surroundings& surroundings) {
  if (!surroundings.load) {
    std::vector<std::string> named = scene.appearance.material_files;
    for (const Image& image : scene.appearance.images) {
      if (image.bytes.empty() && !image.path.empty()) named.push_back(image.path);
    }
    if (!named.empty())
      scene.notes.Add(
          "the files {} are not read here; send them along, or export one GLB with all embedded",
          Listed(named));
    return;
  }
  LoadLibraries(scene, surroundings);
  for (Image& image : scene.appearance.images) {
    if (image.path.empty() || !image.bytes.empty()) continue;
    std::ranges::replace(image.path, '\\', '/');
    image.bytes = LoadOrNote(image.path, surroundings, scene.notes);
    if (image.bytes.empty() || IsImage(image)) continue;
    image.bytes.clear();
    scene.notes.Add("the texture {} is no image", Quoted(image.path));
  }
}

StatusOr<Asset> ParseModel(const ModelFile& file) {
  SM_ASSIGN_OR_RETURN(Asset asset, ParseAsset(file.name, *file.bytes, file.surroundings));
  LoadMaterialFiles(asset.scene, file.surroundings);
  return asset;
}

void NoteIfCloud(const std::string& name, const Mesh& mesh, Notes& notes) {
  if (mesh.triangles.empty() && ExtensionOf(name) == ".obj")
    notes.Add("{} has no faces, and is taken as a point cloud", Printable(name));
}

Status NamingFiles(const Status& status, const Both<std::string>& names) {
  const std::string message = MessageOf(status);
  for (const size_t side : {kSource, kTarget}) {
    if (!message.starts_with(fmt::format("{}: ", kSideNames[side]))) continue;
    return {status.code(), Printable(names[side]) + message.substr(kSideNames[side].size())};
  }
  return status;
}

std::string ExtensionOf(const std::string& name) {
  return absl::AsciiStrToLower(std::filesystem::path(name).extension().string());
}

}  // namespace smoothmap
