#include <algorithm>
#include <filesystem>

#include "client/formats/parsers.h"
#include "client/gltf/gltf.h"
#include "client/io/asset_file.h"
#include "client/text/encoding.h"
#include "core/base/text.h"
#include "smoothmap/mesh_file.h"

namespace smoothmap {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

struct ForeignFormat {
  std::string_view name;
  std::string_view extensions;
  std::string_view magic;
  std::string_view advice;
};

constexpr std::string_view kExportRig = "export GLB, which keeps the rig, or OBJ or PLY";
constexpr std::string_view kExportMesh = "export OBJ, PLY or GLB";
constexpr auto kForeignFormats = std::to_array<ForeignFormat>({
    {"FBX", ".fbx.", "Kaydara FBX", kExportRig},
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
    {"Draco", ".drc.", "DRACO", "decode it to OBJ or PLY"},
    {"a point cloud", ".xyz.pcd.las.e57.", "LASF", "reconstruct a surface and export PLY"},
    {"a gzip archive", ".gz.", "\x1f\x8b\x08", "unpack it first"},
    {"a ZIP archive", ".zip.", "PK\x03\x04", "unpack it first"},
    {"a Git LFS pointer", "", "version https://git-lfs", "fetch the real file with git lfs pull"},
});

// The extension of the format that the content shows, or else the one that the path has.
std::string FormatOf(const std::string& path, std::string_view bytes) {
  if (bytes.starts_with("glTF")) return ".glb";
  std::string extension = ExtensionOf(path);
  std::string storage;
  LineReader line(DecodeText(bytes.substr(0, 4096), storage));
  const std::string_view word = line.Next() ? line[0] : "";
  if (extension == ".stl") return extension;  // its first 80 bytes may hold anything
  if (IsWord(word, "ply")) return ".ply";
  if (word.substr(0, 7).find("OFF") != std::string_view::npos && extension != ".obj") return ".off";
  for (const std::string_view known : {".obj", ".off", ".ply", ".gltf", ".glb"}) {
    if (extension == known) return extension;
  }
  if (word.starts_with('{')) return ".gltf";
  if (word == "solid") return ".stl";
  return word == "v" || word == "o" || word == "g" || word == "mtllib" ? ".obj" : extension;
}

// Only plain files: a name in a mesh file must not make us wait on a pipe or a device.
StatusOr<std::string> ReadBeside(const std::string& mesh_path, const std::string& name,
                                 std::vector<std::string>& files_read) {
  const fs::path directory = fs::path(mesh_path).parent_path();
  std::error_code ignored;
  // Exporters write their own machine's paths; the file then usually lies beside the mesh.
  for (const fs::path& path : {directory / name, directory / fs::path(name).filename()}) {
    if (fs::is_regular_file(path, ignored)) return ReadFile(files_read.emplace_back(path));
  }
  return InvalidArgument("the file {} is missing", Quoted(name));
}

StatusOr<Asset> ParseAsset(const std::string& path, std::string_view bytes) {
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
  if (format == ".obj") return ParseObj(bytes);
  if (format == ".off") return ParseOff(bytes);
  if (format == ".ply") return ParsePly(bytes);
  if (format == ".stl") return ParseStl(bytes);
  if (format != ".gltf" && format != ".glb") {
    return InvalidArgument("its format ({}) is unknown; export OBJ, OFF, PLY, STL, glTF or GLB",
                           Quoted(extension));
  }
  std::vector<std::string> files_read;
  SM_ASSIGN_OR_RETURN(Asset asset, ParseGltf(bytes, [&](const std::string& name) {
                        return ReadBeside(path, name, files_read);
                      }));
  asset.files_read = std::move(files_read);
  return asset;
}

}  // namespace

StatusOr<Asset> ReadAsset(const std::string& path) {
  SM_ASSIGN_OR_RETURN(const std::string bytes, ReadFile(path));
  StatusOr<Asset> asset = ParseAsset(path, bytes);
  if (asset.ok() && asset->polygons.size() == 0) {
    asset = InvalidArgument("it has {} vertices but no faces; export a surface, not points",
                            asset->vertex_count());
  }
  SM_RETURN_IF_ERROR(At(Printable(path), asset.status()));
  return asset;
}

void ReadMaterialFiles(const std::string& path, Asset& asset) {
  const auto read = [&](std::string name) {
    std::ranges::replace(name, '\\', '/');
    const StatusOr<std::string> bytes = ReadBeside(path, name, asset.files_read);
    if (!bytes.ok()) asset.notes.push_back(MessageOf(At(Printable(path), bytes.status())));
    return bytes.value_or("");
  };
  for (const std::string& name : asset.appearance.material_files) {
    ParseMtl(read(name), fs::path(name).remove_filename(), asset.appearance);
  }
  // A mesh file must not be able to copy just any file of this machine into the output.
  constexpr auto kImageExtensions = ".png.jpg.jpeg.tga.bmp.tif.tiff.exr.hdr.dds.webp.ktx2."sv;
  for (Image& image : asset.appearance.images) {
    if (image.path.empty()) continue;
    image.bytes = read(image.path);
    const std::string extension = ExtensionOf(image.path);
    if (image.bytes.empty() || !image.WebExtension().empty()) continue;
    if (extension.size() > 1 && kImageExtensions.find(extension + ".") != std::string_view::npos)
      continue;
    image.bytes.clear();
    asset.notes.push_back(
        fmt::format("{}: the texture {} is no image", Printable(path), Quoted(image.path)));
  }
}

StatusOr<Mesh> ReadMesh(const std::string& path) {
  SM_ASSIGN_OR_RETURN(const Asset asset, ReadAsset(path));
  return ToMesh(asset);
}

}  // namespace smoothmap
