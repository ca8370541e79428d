#include "transfer/link/bystanders.h"

namespace smoothmap {

std::vector<bool> FindBystanders(const Correspondence& link, size_t side, const Asset& asset) {
  std::vector<bool> bystanders(asset.scene.nodes.size(), false);
  if (link.mesh(side).triangles == asset.mesh.triangles) return bystanders;
  std::vector<bool> in_match(asset.mesh.vertex_count(), false);
  for (const uint32_t vertex : link.mesh(side).triangles) in_match[vertex] = true;
  std::vector<int64_t> votes(bystanders.size(), 0);
  for (const Instance& instance : asset.instances) {
    for (size_t i = 0; i < asset.GeometryOf(instance).vertex_count(); ++i) {
      const size_t vertex = instance.first_vertex + i;
      votes[instance.node] += in_match[vertex]              ? -std::ssize(in_match)
                              : link.IsFarOff(side, vertex) ? 1
                                                            : -1;
    }
  }
  for (size_t node = 0; node < votes.size(); ++node) bystanders[node] = votes[node] > 0;
  return bystanders;
}

void SetBystandersAside(const Correspondence& link, Asset& target, Notes& notes) {
  const std::vector<bool> bystanders = FindBystanders(link, kTarget, target);
  std::vector<std::string> names;
  for (const uint32_t node : target.pose.shown) {
    if (bystanders[node]) names.push_back(target.scene.nodes[node].name);
  }
  if (names.empty()) return;
  notes.Add("the target's nodes {} are ignored and lie apart, so they stay as they were",
            Listed(names));
  std::erase_if(target.pose.shown, [&](uint32_t node) { return bystanders[node]; });
  std::erase_if(target.instances,
                [&](const Instance& instance) { return bystanders[instance.node]; });
  target.mesh = ToMesh(target.Flat());
}

}  // namespace smoothmap
