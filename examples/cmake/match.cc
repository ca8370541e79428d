// match HOST:PORT SOURCE TARGET LANDMARKS: prints the target vertex of each source vertex.
#include <smoothmap/client.h>
#include <smoothmap/mesh_file.h>

#include <fstream>
#include <iostream>

int Fail(const absl::Status& status) {
  std::cerr << status << "\n";
  return 1;
}

int main(int argc, char** argv) {
  if (argc != 5) return Fail(absl::InvalidArgumentError("give HOST:PORT SOURCE TARGET LANDMARKS"));
  const auto client = smoothmap::Client::Connect(argv[1]);
  const auto source = smoothmap::ReadMesh(argv[2]);
  const auto target = smoothmap::ReadMesh(argv[3]);
  for (const absl::Status& status : {client.status(), source.status(), target.status()}) {
    if (!status.ok()) return Fail(status);
  }

  smoothmap::v1::RefineMapRequest request;
  smoothmap::v1::VertexPairs& landmarks = *request.mutable_landmarks();
  std::ifstream file(argv[4]);
  for (uint32_t on_source = 0, on_target = 0; file >> on_source >> on_target;) {
    landmarks.add_source(on_source);
    landmarks.add_target(on_target);
  }

  const auto result = client->Refine(*source, *target, request);
  if (!result.ok()) return Fail(result.status());
  for (const uint32_t vertex : result->maps.forward().vertices()) std::cout << vertex << "\n";
}
