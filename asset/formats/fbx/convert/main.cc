// smoothmap-fbx: reads an FBX file on standard input, and writes its scene on standard output, or
// else why it cannot, and exits with 3. The CLI and the library start it; it is not meant for
// people.
#include <sys/prctl.h>
#include <sys/resource.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <sstream>

#include "asset/formats/fbx/archive.h"
#include "asset/formats/fbx/convert/convert.h"

namespace {

// What a file of this size can justify. Assimp copies a mesh's corners for each blend shape.
void LimitResources(size_t file_bytes) {
  const auto lower = [](auto resource, rlim_t most) {
    rlimit limit{};
    getrlimit(resource, &limit);
    limit.rlim_cur = std::min(limit.rlim_cur, most);
    setrlimit(resource, &limit);
  };
  lower(RLIMIT_CORE, 0);
  lower(RLIMIT_CPU, 10 + 2 * (file_bytes >> 20));
#ifndef SMOOTHMAP_SANITIZED
  lower(RLIMIT_DATA, (rlim_t{1} << 29) + 1024 * file_bytes);
#endif
}

}  // namespace

int main() {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  std::ostringstream input;
  std::ios::sync_with_stdio(false);
  input << std::cin.rdbuf();
  LimitResources(input.view().size());
  std::string output;
  int exit_code = 3;
  try {
    absl::StatusOr<smoothmap::Scene> scene = smoothmap::fbx::Convert(input.view());
    output = smoothmap::MessageOf(scene.status());
    if (scene.ok()) {
      output = smoothmap::PackScene(*std::move(scene));
      exit_code = 0;
    }
  } catch (const std::bad_alloc&) {
    output = "it expands past the limit of 512 MiB and 1,024 times its size";
  } catch (const std::exception& error) {
    output = std::string("it is damaged: ") + error.what();
  }
  const bool written = std::fwrite(output.data(), 1, output.size(), stdout) == output.size();
  // Assimp never frees some of its own objects, for which a leak check at exit would fail the run.
  std::_Exit(written && std::fflush(stdout) == 0 ? exit_code : 1);
}
