#include "client/gltf/scene.h"

namespace smoothmap::gltf {
namespace {

template <size_t kSize>
std::array<double, kSize> NumbersIn(const Json& node, const char* key,
                                    const std::array<double, kSize>& fallback) {
  if (!node.contains(key)) return fallback;
  if (node[key].size() != kSize)
    Refuse("a node's {} has {} numbers, must have {}", key, node[key].size(), kSize);
  return node[key].get<std::array<double, kSize>>();
}

Eigen::Affine3d LocalTransform(const Json& node) {
  if (node.contains("matrix")) {
    const auto by_columns = NumbersIn<16>(node, "matrix", {});
    return Eigen::Affine3d(
        Eigen::Matrix<double, 3, 4>(Eigen::Matrix4d(by_columns.data()).topRows<3>()));
  }
  const auto translation = NumbersIn<3>(node, "translation", {0, 0, 0});
  const auto rotation = NumbersIn<4>(node, "rotation", {0, 0, 0, 1});
  const auto scale = NumbersIn<3>(node, "scale", {1, 1, 1});
  return Eigen::Translation3d(Vec3(translation.data())) *
         Eigen::Quaterniond(rotation.data()).normalized() * Eigen::Scaling(Vec3(scale.data()));
}

// Depth first from the roots. Nodes on a cycle have no root, and are never reached.
std::vector<uint32_t> Descendants(const Document& document, std::vector<uint32_t> roots) {
  std::vector<uint32_t> order;
  std::reverse(roots.begin(), roots.end());
  while (!roots.empty()) {
    order.push_back(roots.back());
    roots.pop_back();
    const Json& children = ListIn(document.json()["nodes"][order.back()], "children");
    for (size_t c = children.size(); c-- > 0;)
      roots.push_back(document.IndexIn("nodes", children[c]));
  }
  return order;
}

}  // namespace

Scene::Scene(const Document& document) {
  const Json& nodes = ListIn(document.json(), "nodes");
  parents.assign(nodes.size(), kNone);
  for (uint32_t node = 0; node < nodes.size(); ++node) {
    locals.push_back(LocalTransform(nodes[node]));
    for (const Json& child : ListIn(nodes[node], "children")) {
      if (std::exchange(parents[document.IndexIn("nodes", child)], node) != kNone) {
        Refuse("nodes[{}] has two parents", child.dump());
      }
    }
  }
  std::vector<uint32_t> roots = Iota(nodes.size());
  std::erase_if(roots, [&](uint32_t node) { return parents[node] != kNone; });
  shown = Descendants(document, roots);
  if (shown.size() != nodes.size()) Refuse("its nodes form a cycle");
  worlds = locals;
  for (const uint32_t node : shown) {
    if (parents[node] != kNone) worlds[node] = worlds[parents[node]] * locals[node];
  }

  if (ListIn(document.json(), "scenes").empty()) return;
  roots.clear();
  for (const Json& root :
       ListIn(document.Item("scenes", document.json().value("scene", Json(0))), "nodes")) {
    roots.push_back(document.IndexIn("nodes", root));
  }
  if (roots.size() > nodes.size()) Refuse("its scene lists a node twice");
  std::vector<bool> seen(nodes.size(), false);
  shown.clear();
  for (const uint32_t root : roots) {
    if (seen[root]) continue;
    for (const uint32_t node : Descendants(document, {root})) {
      if (!seen[node]) shown.push_back(node);
      seen[node] = true;
    }
  }
}

}  // namespace smoothmap::gltf
