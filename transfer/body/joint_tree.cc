#include "transfer/body/joint_tree.h"

#include <algorithm>

#include "core/numeric/search/point_index.h"

namespace smoothmap {

JointTree::JointTree(const Body& body, std::span<const Joint> joints,
                     std::vector<SkinWeights> weights)
    : joints_(joints.begin(), joints.end()), weights_(std::move(weights)) {
  for (Joint& joint : joints_) joint.place = body.from_given * joint.place;
  Index(body);
  if (Rehang(body)) Index(body);
}

void JointTree::Index(const Body& body) {
  children_ = IndexLists::Collect(size() + 1, [&](const auto& add) {
    for (uint32_t j = 0; j < size(); ++j) add(std::min<size_t>(parent(j), size()), j);
  });
  order_.clear();
  ranks_.resize(size());
  std::vector<uint32_t> open(children_[size()].begin(), children_[size()].end());
  while (!open.empty()) {
    const uint32_t joint = open.back();
    open.pop_back();
    ranks_[joint] = order_.size();
    order_.push_back(joint);
    open.insert(open.end(), children(joint).begin(), children(joint).end());
  }

  constexpr double kJointMass = 1e-12;
  std::vector<Eigen::Vector4d> sums(size());
  for (uint32_t j = 0; j < size(); ++j) sums[j] = kJointMass * place(j).homogeneous();
  own_masses_.assign(size(), 0);
  for (size_t s = 0; s < weights_.size(); ++s) {
    for (const auto& [joint, weight] : weights_[s]) {
      const double share = weight / static_cast<double>(weights_.size());
      own_masses_[joint] += share;
      sums[joint] += share * body.skin[s].place.homogeneous();
    }
  }
  masses_ = own_masses_;
  sizes_.assign(size(), 1);
  centres_.resize(size());
  for (size_t rank = size(); rank-- > 0;) {
    const uint32_t joint = order_[rank];
    centres_[joint] = sums[joint].hnormalized();
    if (parent(joint) == kNone) continue;
    sums[parent(joint)] += sums[joint];
    masses_[parent(joint)] += masses_[joint];
    sizes_[parent(joint)] += sizes_[joint];
  }
}

bool JointTree::Rehang(const Body& body) {
  std::vector<uint32_t> tops;
  for (size_t rank = 0; rank < size();) {
    const uint32_t joint = order_[rank];
    if (own_mass(joint) > 0) tops.push_back(joint);
    rank += own_mass(joint) > 0 ? sizes_[joint] : 1;
  }
  if (tops.size() < 2) return false;
  const uint32_t main = std::ranges::max(tops, {}, [&](uint32_t top) { return mass(top); });
  std::vector<Vec3> places;
  std::vector<uint32_t> owners;
  for (size_t s = 0; s < weights_.size(); ++s) {
    if (!Holds(main, weights_[s][0].joint)) continue;
    places.push_back(body.skin[s].place);
    owners.push_back(weights_[s][0].joint);
  }
  if (places.empty()) return false;
  const PointIndex index(places);
  for (const uint32_t top : tops) {
    if (top != main) joints_[top].parent = owners[index.Nearest(place(top), 1)[0]];
  }
  return true;
}

double JointTree::Carried(uint32_t joint, size_t sample) const {
  double sum = 0;
  for (const auto& [below, weight] : weights_[sample]) sum += Holds(joint, below) ? weight : 0;
  return sum;
}

// The twins' children are twins. Of joints in one place, the skin tells which is which.
std::vector<uint32_t> JointTree::Twins() const {
  constexpr double kSamePlace = 0.005;
  constexpr size_t kMostSiblings = 200;
  std::vector<uint32_t> twins(size(), kNone);
  for (const uint32_t joint : order_) {
    const uint32_t above = parent(joint) == kNone ? size() : twins[parent(joint)];
    if (above == kNone || children_[above].size() > kMostSiblings) continue;
    double least = std::numeric_limits<double>::infinity();
    for (const uint32_t other : children_[above]) {
      const double gap = (Mirrored(place(other)) - place(joint)).norm();
      const double misfit = gap + (Mirrored(centre(other)) - centre(joint)).norm();
      // Nodes above the skin, such as an armature's, may stand anywhere.
      const bool is_frame = other == joint && own_mass(joint) == 0 && mass(joint) > 0.5;
      if ((gap > kSamePlace && !is_frame) || misfit >= least) continue;
      least = misfit;
      twins[joint] = other;
    }
  }
  std::vector<uint32_t> mutual(size(), kNone);
  for (uint32_t j = 0; j < size(); ++j) {
    if (twins[j] != kNone && twins[twins[j]] == j) mutual[j] = twins[j];
  }
  return mutual;
}

}  // namespace smoothmap
