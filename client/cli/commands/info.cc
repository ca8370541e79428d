#include "asset/formats/writing.h"
#include "client/cli/command.h"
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
  if (info["eigenvalues"].empty()) return text;
  text += fmt::format("{:<19}", "eigenvalues");
  for (const Json& value : info["eigenvalues"]) text += fmt::format(" {:.4f}", value.get<double>());
  return text + "\n";
}

class InfoCommand final : public Command {
 public:
  Help help() const override {
    return {"info", "Describe a mesh and what would be repaired",
            "  smoothmap info scan.ply\n"
            "  smoothmap info scan.ply --eigenvalues 10 --json\n"};
  }

  void Declare(Flags& flags) override {
    flags.Add("MESH", path_, "OBJ, OFF, PLY, STL, glTF, GLB or FBX").Required();
    flags.Add("--eigenvalues", eigenvalues_, "Also compute the first N, at unit area");
    flags.Add("--export", export_,
              "Write the vertices and triangles as they are numbered: .obj, .ply or .glb");
  }

  StatusOr<Outcome> Run(const Session& session) override {
    if (const Status status = CheckMeshOutput(export_); !export_.empty() && !status.ok())
      return UsageError(MessageOf(status));
    SM_RETURN_IF_ERROR(CheckOutputs({export_}, {path_}));
    SM_ASSIGN_OR_RETURN(Asset asset, ReadAsset(path_, session.inputs()));
    const Mesh mesh = std::exchange(asset, {}).mesh;
    SM_ASSIGN_OR_RETURN(const Client client, session.Connect());
    const StatusOr<v1::GetMeshResponse> response = client.Describe(mesh, eigenvalues_.value_or(0));
    if (absl::IsInvalidArgument(response.status())) return At(Printable(path_), response.status());
    SM_RETURN_IF_ERROR(response.status());

    const v1::MeshInfo& info = response->mesh();
    Outcome outcome;
    outcome.json = {{"id", info.id()},
                    {"vertices", info.vertex_count()},
                    {"triangles", info.triangle_count()},
                    {"area", info.area()},
                    {"components", info.component_count()},
                    {"eigenvalues", ToJson(*response)["eigenvalues"]},
                    {"repairs", ToJson(info.repairs())}};
    outcome.text = InfoText(outcome.json);
    if (!export_.empty()) {
      Notes none;
      SM_ASSIGN_OR_RETURN(asset, Asset::Of(SceneOf(ToGeometry(mesh))));
      SM_ASSIGN_OR_RETURN(const auto files, FilesOf(std::move(asset), export_, none));
      SM_RETURN_IF_ERROR(WriteFiles(files));
    }
    return outcome;
  }

 private:
  std::string path_;
  std::string export_;
  std::optional<uint32_t> eigenvalues_;
};

}  // namespace

std::unique_ptr<Command> MakeInfoCommand() { return std::make_unique<InfoCommand>(); }

}  // namespace smoothmap::cli
