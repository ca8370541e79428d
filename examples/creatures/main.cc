// smoothmap-creatures DIRECTORY [VERTICES]: writes the example pair.
#include <cstdio>

#include "asset/obj/obj.h"
#include "asset/ply/ply.h"
#include "asset/text/line_reader.h"
#include "client/io/file.h"
#include "client/tables/index_files.h"
#include "examples/creatures/creatures.h"

int main(int argc, char** argv) try {
  using namespace smoothmap;
  const int64_t vertices = argc == 3 ? ParseWholeNumber(argv[2]).value_or(0) : 5000;
  if (argc < 2 || argc > 3 || vertices < 1000 || vertices > 2'000'000) {
    std::fputs("usage: smoothmap-creatures DIRECTORY [VERTICES, 1000 to 2000000]\n", stderr);
    return 2;
  }
  const CreaturePair pair = MakeCreatures(vertices);
  const std::string directory = argv[1];
  const Status status =
      WriteFiles({{directory + "/ape.obj", FormatObj(ToGeometry(pair.meshes[kSource]))},
                  {directory + "/runner.ply", FormatPly(ToGeometry(pair.meshes[kTarget]))},
                  {directory + "/landmarks.txt", FormatPairs(pair.landmarks)},
                  {directory + "/truth.txt", FormatPairs(pair.truth)}});
  if (!status.ok()) std::fprintf(stderr, "%s\n", MessageOf(status).c_str());
  return status.ok() ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
