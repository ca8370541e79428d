#include <fmt/format.h>

#include "asset/formats/writing.h"
#include "client/cli/command.h"
#include "client/cli/part_flags.h"
#include "client/io/asset_file.h"
#include "core/base/text.h"

namespace smoothmap::cli {
namespace {

std::string InfoText(const Json& info) {
  std::string text = fmt::format("{:<20}{}\n", "id", Printable(info["id"].get<std::string>()));
  for (const char* key : {"vertices", "triangles", "area", "components"}) {
    text += fmt::format("{:<20}{:.9g}\n", key, info[key].get<double>());
  }
  for (const auto& repair : info["repairs"].items()) {
    if (repair.value() != 0)
      text += fmt::format("{:<20}{}\n", repair.key(), repair.value().get<size_t>());
  }
  if (const Json& hull = info["hull"]; !hull.is_null()) {
    text += fmt::format("{:<20}{} vertices, area {:.9g}\n", "hull", hull["vertices"].get<size_t>(),
                        hull["area"].get<double>());
  }
  if (const std::vector<uint32_t> glue = info["glue"]; !glue.empty())
    text += fmt::format("{:<20}seems fused at vertices {} (counted from 0)\n", "glue",
                        fmt::join(glue, ", "));
  if (info["eigenvalues"].empty()) return text;
  text += fmt::format("{:<19}", "eigenvalues");
  for (const Json& value : info["eigenvalues"]) text += fmt::format(" {:.4f}", value.get<double>());
  return text + "\n";
}

Json InfoJson(const v1::GetMeshResponse& response) {
  const v1::MeshInfo& info = response.mesh();
  const v1::HullInfo& hull = response.hull();
  const Json hull_json = {{"vertices", hull.vertex_count()},
                          {"triangles", hull.triangle_count()},
                          {"area", hull.area()}};
  const Json whole = ToJson(response);
  return {{"id", info.id()},
          {"vertices", info.vertex_count()},
          {"triangles", info.triangle_count()},
          {"area", info.area()},
          {"components", info.component_count()},
          {"eigenvalues", whole["eigenvalues"]},
          {"repairs", ToJson(info.repairs())},
          {"hull", response.has_hull() ? hull_json : Json()},
          {"glue", whole["glue"]},
          {"warnings", whole["warnings"]}};
}

// In the mesh's own units and place.
Mesh MeshOf(const Surface& surface) {
  Mesh mesh;
  for (const Vec3& position : surface.positions)
    std::ranges::copy(surface.ToGiven(position), std::back_inserter(mesh.positions));
  for (const Face& face : surface.faces)
    std::ranges::copy(face, std::back_inserter(mesh.triangles));
  return mesh;
}

Status AddExport(const Mesh& mesh, const std::string& path, std::vector<OutputFile>& files) {
  Notes none;
  SM_ASSIGN_OR_RETURN(Asset asset, Asset::Of(SceneOf(ToGeometry(mesh))));
  SM_ASSIGN_OR_RETURN(std::vector<NamedFile> own, FormatAsset(std::move(asset), path, none));
  std::ranges::move(PlaceFiles(std::move(own), path), std::back_inserter(files));
  return OkStatus();
}

class InfoCommand final : public Command {
 public:
  Help help() const override {
    return {"info", "Describe a mesh and what would be repaired",
            "  smoothmap info scan.ply\n"
            "  smoothmap info scan.ply --eigenvalues 10 --json\n"
            "  smoothmap info knight.glb --ignore Sword --export-hull hull.obj\n"};
  }

  void Declare(Flags& flags) override {
    flags.Add("MESH", path_, "OBJ, OFF, PLY, STL, glTF, GLB, FBX or XYZ").Required();
    flags.Add("--eigenvalues", eigenvalues_, "Also compute the first N, at unit area");
    const Flag numbered =
        flags.Add("--export", export_,
                  "Write the vertices and triangles as they are numbered: .obj, .ply or .glb");
    const Flag only =
        flags.Add("--export-only", export_only_, "Do only that, with no repair and no server")
            .Needs(numbered);
    flags.Add("--export-hull", export_hull_, "Write the surface that a match is solved on")
        .Excludes(only);
    parts_.Declare(flags);
  }

  StatusOr<Outcome> Run(const Session& session) override {
    for (const std::string& path : {export_, export_hull_}) {
      if (const Status status = CheckMeshOutput(path); !path.empty() && !status.ok())
        return UsageError(MessageOf(status));
    }
    SM_RETURN_IF_ERROR(CheckOutputs({export_, export_hull_}, {path_}));
    SM_ASSIGN_OR_RETURN(Asset asset, ReadAsset(path_, session.inputs()));
    SM_ASSIGN_OR_RETURN(const std::vector<Mesh> meshes, parts_.MeshesOf({&asset, 1}));
    std::vector<OutputFile> files;
    if (!export_.empty()) SM_RETURN_IF_ERROR(AddExport(asset.mesh, export_, files));
    asset = {};
    Outcome outcome;
    if (export_only_) {
      SM_RETURN_IF_ERROR(WriteFiles(files));
      outcome.json = Json::object();
      return outcome;
    }

    v1::GetMeshRequest request;
    request.set_eigenvalue_count(eigenvalues_.value_or(0));
    request.set_hull(parts_.hull(kSource));
    SM_ASSIGN_OR_RETURN(const Client client, session.Connect());
    const StatusOr<v1::GetMeshResponse> response = client.Describe(meshes[0], request);
    if (absl::IsInvalidArgument(response.status())) return At(Printable(path_), response.status());
    SM_RETURN_IF_ERROR(response.status());

    outcome.json = InfoJson(*response);
    outcome.text = InfoText(outcome.json);
    outcome.warnings.assign(response->warnings().begin(), response->warnings().end());
    if (!export_hull_.empty()) {
      const std::shared_ptr<MeshCache> cache = session.CacheOf(meshes[0]);
      SM_ASSIGN_OR_RETURN(const RepairedMesh* solved, cache->Prepared(parts_.hull_use(kSource)));
      SM_RETURN_IF_ERROR(AddExport(MeshOf(solved->surface), export_hull_, files));
      if (!solved->hull.has_value())
        outcome.warnings.emplace_back(
            "the mesh needs no hull, so the piece that is matched is written; --hull on makes one");
    }
    SM_RETURN_IF_ERROR(WriteFiles(files));
    return outcome;
  }

 private:
  std::string path_;
  std::string export_;
  std::string export_hull_;
  bool export_only_ = false;
  PartFlags parts_;
  std::optional<uint32_t> eigenvalues_;
};

}  // namespace

std::unique_ptr<Command> MakeInfoCommand() { return std::make_unique<InfoCommand>(); }

}  // namespace smoothmap::cli
