// smoothmap-creatures DIRECTORY [VERTICES]: writes the files that the manual's examples use.
#include <cstdio>
#include <filesystem>

#include "asset/formats/gltf/gltf.h"
#include "asset/formats/obj/obj.h"
#include "asset/formats/ply/ply.h"
#include "asset/tables/index_files.h"
#include "asset/text/line_reader.h"
#include "client/io/file.h"
#include "examples/demo/actors.h"
#include "examples/demo/heads.h"
#include "examples/demo/hero.h"
#include "examples/demo/imp.h"
#include "examples/demo/wardrobe.h"

namespace smoothmap {
namespace {

std::string XyzOf(const Mesh& mesh) {
  std::string text;
  for (size_t i = 0; i < mesh.positions.size(); ++i)
    text += fmt::format("{:.6f}{}", mesh.positions[i], i % 3 == 2 ? '\n' : ' ');
  return text;
}

Status WriteExamples(const std::filesystem::path& folder, size_t vertices) {
  const CreaturePair pair = MakeCreatures(vertices);
  const auto& [ape, runner] = pair.meshes;
  const Both<CreatureRig> rigs = {MakeRig(pair, kSource), MakeRig(pair, kTarget)};
  const Scene hero = MakeHero(ape, rigs[kSource]);
  const Geometry shirt = MakeShirt(ape, rigs[kSource]);
  const std::map<std::string, Scene> scenes = {
      {"hero.glb", hero},
      {"imp.glb", MakeImp()},
      {"knight.glb", WithSword(hero, pair.landmarks[2][kSource])},
      {"dressed.glb", Wearing(hero, shirt)},
      {"athlete.glb", MakeAthlete(runner, rigs[kTarget])},
      {"walk.glb", AthletesWalk(rigs[kSource])},
      {"actor.glb", ActorScene({}, ActorsExpressions())},
      {"toon.glb", ActorScene(CartoonPhysiognomy())}};
  const std::string runner_file = FormatPly(ToGeometry(runner));
  std::vector<OutputFile> files = {{"ape.obj", FormatObj(ToGeometry(ape))},
                                   {"runner.ply", runner_file},
                                   {"landmarks.txt", FormatPairs(pair.landmarks)},
                                   {"truth.txt", FormatPairs(pair.truth)},
                                   {"shirt.obj", FormatObj(shirt)},
                                   {"scan.ply", runner_file},
                                   {"scan.xyz", XyzOf(runner)},

                                   {"head.obj", FormatObj(MakeHeadTemplate())},
                                   {"shapes/pout.obj", FormatObj(MakeHeadTemplate(1))},
                                   {"head_points.txt", HeadTemplatePoints()},
                                   {"face.ply", FormatPly(MakeFaceScan())},
                                   {"face_points.txt", FaceScanPoints()},
                                   {"pairs.tsv",
                                    "source\ttarget\tlandmarks\ttruth\n"
                                    "ape.obj\trunner.ply\tlandmarks.txt\ttruth.txt\n"
                                    "hero.glb\tscan.ply\t-\ttruth.txt\n"}};
  for (const auto& [name, scene] : scenes) {
    Notes none;
    SM_ASSIGN_OR_RETURN(std::string bytes, FormatGlb(scene, none));
    files.push_back({name, std::move(bytes)});
  }
  for (OutputFile& file : files) file.path = folder / file.path;
  std::filesystem::create_directories(folder / "shapes");
  return WriteFiles(files);
}

}  // namespace
}  // namespace smoothmap

int main(int argc, char** argv) try {
  using namespace smoothmap;
  const int64_t vertices = argc == 3 ? ParseWholeNumber(argv[2]).value_or(0) : 5000;
  if (argc < 2 || argc > 3 || vertices < 1000 || vertices > 2'000'000) {
    std::fputs("usage: smoothmap-creatures DIRECTORY [VERTICES, 1000 to 2000000]\n", stderr);
    return 2;
  }
  const Status status = WriteExamples(argv[1], vertices);
  if (!status.ok()) std::fprintf(stderr, "%s\n", MessageOf(status).c_str());
  return status.ok() ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
