#include "asset/scene/pose.h"

namespace smoothmap {
namespace {

std::vector<uint32_t> DepthFirst(const std::vector<Node>& nodes, std::span<const uint32_t> roots) {
  std::vector<uint32_t> order;
  std::vector<bool> seen(nodes.size(), false);
  for (std::vector<uint32_t> pending(roots.rbegin(), roots.rend()); !pending.empty();) {
    const uint32_t node = pending.back();
    pending.pop_back();
    if (seen[node]) continue;
    seen[node] = true;
    order.push_back(node);
    pending.insert(pending.end(), nodes[node].children.rbegin(), nodes[node].children.rend());
  }
  return order;
}

}  // namespace

Pose::Pose(const Scene& scene) : parents(scene.nodes.size(), kNone), worlds(scene.nodes.size()) {
  for (uint32_t node = 0; node < scene.nodes.size(); ++node) {
    for (const uint32_t child : scene.nodes[node].children) parents[child] = node;
  }
  std::vector<uint32_t> roots = Iota(scene.nodes.size());
  std::erase_if(roots, [&](uint32_t node) { return parents[node] != kNone; });
  order = DepthFirst(scene.nodes, roots);
  shown = DepthFirst(scene.nodes, scene.root_lists[scene.shown_list].roots);
  for (const uint32_t node : order) {
    worlds[node] = scene.nodes[node].transform.Matrix();
    if (parents[node] != kNone) worlds[node] = worlds[parents[node]] * worlds[node];
  }
  for (const Skin& skin : scene.skins) {
    std::vector<Eigen::Affine3d>& motions = joint_motions.emplace_back();
    for (size_t j = 0; j < skin.joints.size(); ++j)
      motions.push_back(worlds[skin.joints[j]] * skin.inverse_binds[j]);
  }
}

void Pose::MarkAncestors(std::vector<bool>& marks) const {
  for (size_t rank = order.size(); rank-- > 0;) {
    const uint32_t node = order[rank];
    if (marks[node] && parents[node] != kNone) marks[parents[node]] = true;
  }
}

uint32_t Pose::CommonAncestor(const std::vector<bool>& marks) const {
  std::vector<size_t> counts(marks.begin(), marks.end());
  const auto total = static_cast<size_t>(std::ranges::count(marks, true));
  for (size_t rank = order.size(); total > 0 && rank-- > 0;) {
    const uint32_t node = order[rank];
    if (counts[node] == total) return node;
    if (parents[node] != kNone) counts[parents[node]] += counts[node];
  }
  return kNone;
}

Placement::Placement(const Scene& scene, const Pose& pose, uint32_t node, const SkinTable& skin)
    : world_(pose.worlds[node]), skin_(&skin) {
  if (scene.nodes[node].skin != kNone) joints_ = pose.joint_motions[scene.nodes[node].skin];
}

Eigen::Affine3d Placement::At(size_t vertex) const {
  if (joints_.empty()) return world_;
  // From the first joint's, so that joints that agree give just that, however the weights round.
  const std::span<const Influence> influences = (*skin_)[vertex];
  const Eigen::Affine3d& first = joints_[influences[0].joint];
  Eigen::Affine3d blend = first;
  for (const auto& [joint, weight] : influences.subspan(1)) {
    if (weight > 0) blend.affine() += weight * (joints_[joint].affine() - first.affine());
  }
  return blend;
}

void ApplyMorphs(const Geometry& geometry, std::span<const double> weights, const std::string& name,
                 size_t width, std::span<double> values) {
  for (size_t t = 0; t < weights.size(); ++t) {
    if (weights[t] == 0 || !geometry.targets[t].contains(name)) continue;
    const SparseRows& rows = geometry.targets[t].at(name);
    for (size_t row = 0; row < rows.size(); ++row) {
      for (size_t c = 0; c < std::min(width, rows.width); ++c)
        values[width * rows.vertices[row] + c] += weights[t] * rows[row][c];
    }
  }
}

Eigen::Matrix3d NormalMatrix(const Eigen::Matrix3d& linear) {
  return InverseOrIdentity(Eigen::Affine3d(linear)).linear().transpose();
}

}  // namespace smoothmap
