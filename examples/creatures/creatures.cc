#include "examples/creatures/creatures.h"

#include <algorithm>
#include <cmath>

#include "core/numeric/search/point_index.h"
#include "examples/creatures/surface_nets.h"

namespace smoothmap {
namespace {

// A capsule of the rest shape, which faces +z with +y up.
struct Bone {
  std::string name;
  int parent;
  Vec3 root;
  Vec3 tip;
  double radius;
};

struct BoneStyle {
  double length;  // factors on the rest shape's
  double girth;
  Vec3 turn;  // axis times angle, relative to the parent
};

std::vector<Bone> Skeleton() {
  std::vector<Bone> bones = {{"trunk", -1, {0, -0.08, 0}, {0, 0.36, 0}, 0.15},
                             {"neck", 0, {0, 0.46, 0}, {0, 0.64, 0}, 0.06},
                             {"head", 1, {0, 0.70, -0.01}, {0, 0.71, 0.08}, 0.10},
                             {"tail", 0, {0, -0.08, -0.12}, {0, -0.12, -0.36}, 0.045}};
  for (const double x : {1.0, -1.0}) {
    const int arm = static_cast<int>(bones.size());
    const std::string side = x > 0 ? "left_" : "right_";
    bones.push_back({side + "arm", 0, {0.13 * x, 0.38, 0}, {0.43 * x, 0.34, 0}, 0.06});
    bones.push_back({side + "forearm", arm, {0.43 * x, 0.34, 0}, {0.76 * x, 0.30, 0.03}, 0.05});
    bones.push_back({side + "thigh", 0, {0.09 * x, -0.16, 0}, {0.20 * x, -0.50, 0}, 0.075});
    bones.push_back({side + "shin", arm + 2, {0.20 * x, -0.50, 0}, {0.26 * x, -0.84, 0}, 0.055});
    bones.push_back({side + "foot", arm + 3, {0.26 * x, -0.86, 0}, {0.28 * x, -0.87, 0.15}, 0.05});
  }
  return bones;
}

// Both follow Skeleton(): trunk, neck, head, tail; then upper arm, forearm, thigh, shin and foot
// of the left side and of the right.
// clang-format off
std::vector<BoneStyle> ApeStyle() {
  return {{1, 1.5, {0.25, 0, 0}}, {0.7, 1.4, {-0.1, 0, 0}}, {1.3, 1.1, {-0.1, 0, 0}}, {0.6, 1.1, {0, 0, 0}},
          {1.3, 1.6, {0, -0.2, -0.6}}, {1.25, 1.5, {0, -0.3, -0.4}}, {0.7, 1.35, {-0.6, 0, 0.15}}, {0.7, 1.3, {0.6, 0, 0}}, {1.2, 1.2, {-0.2, 0, 0}},
          {1.3, 1.6, {0, 0.2, 0.6}}, {1.25, 1.5, {0, 0.3, 0.4}}, {0.7, 1.35, {-0.6, 0, -0.15}}, {0.7, 1.3, {0.6, 0, 0}}, {1.2, 1.2, {-0.2, 0, 0}}};
}

std::vector<BoneStyle> RunnerStyle() {
  return {{1.05, 0.85, {0.1, 0, 0}}, {1.3, 0.9, {0, 0, 0}}, {0.9, 1, {0, 0.3, 0}}, {1.4, 0.9, {0.5, 0, 0}},
          {0.9, 0.9, {0, 0, 0.4}}, {0.9, 0.9, {0, -0.2, 0.8}}, {1.2, 0.95, {-0.8, 0, 0}}, {1.2, 0.9, {0.9, 0, 0}}, {1, 0.9, {0, 0, 0}},
          {0.9, 0.9, {0, -0.3, 0.6}}, {0.9, 0.9, {0, 1, 0}}, {1.2, 0.95, {0.35, 0, 0}}, {1.2, 0.9, {0.4, 0, 0}}, {1, 0.9, {0, 0, 0}}};
}
// clang-format on

double DistanceTo(const Bone& bone, const Vec3& point) {
  const Vec3 axis = bone.tip - bone.root;
  const double along = std::clamp((point - bone.root).dot(axis) / axis.squaredNorm(), 0.0, 1.0);
  return (point - bone.root - along * axis).norm() - bone.radius;
}

// A soft minimum, which rounds the joints.
double BodyDistance(const std::vector<Bone>& bones, const Vec3& point) {
  constexpr double kSoftness = 0.015;
  double sum = 0;
  for (const Bone& bone : bones) sum += std::exp(-DistanceTo(bone, point) / kSoftness);
  return -kSoftness * std::log(sum);
}

std::vector<Eigen::Affine3d> BoneMotions(const std::vector<Bone>& bones,
                                         const std::vector<BoneStyle>& styles) {
  std::vector<Eigen::Matrix3d> turns;
  std::vector<Eigen::Affine3d> motions;
  for (size_t b = 0; b < bones.size(); ++b) {
    const auto& [length, girth, turn] = styles[b];
    const Bone& bone = bones[b];
    const Eigen::Matrix3d own =
        Eigen::AngleAxisd(turn.norm(), turn.normalized()).toRotationMatrix();
    turns.emplace_back(bone.parent < 0 ? own : turns[bone.parent] * own);
    const Vec3 axis = (bone.tip - bone.root).normalized();
    Eigen::Affine3d motion = Eigen::Affine3d::Identity();
    motion.linear() = turns[b] * (girth * Eigen::Matrix3d::Identity() +
                                  (length - girth) * axis * axis.transpose());
    motion.translation() = (bone.parent < 0 ? bone.root : motions[bone.parent] * bone.root) -
                           motion.linear() * bone.root;
    motions.push_back(motion);
  }
  return motions;
}

double Pull(const Bone& bone, const Vec3& point) {
  return std::exp(-DistanceTo(bone, point) / 0.025);
}

IsoSurface RestShape(const std::vector<Bone>& bones, size_t vertex_count, size_t side) {
  const auto distance = [&bones](const Vec3& point) { return BodyDistance(bones, point); };
  const double spacing = std::sqrt(3 / static_cast<double>(vertex_count));
  const Eigen::AngleAxisd turn(0.7, Vec3(1, 2, 3).normalized());
  return side == kSource ? SurfaceNets(distance, spacing, Eigen::Matrix3d::Identity())
                         : SurfaceNets(distance, 0.97 * spacing, turn.toRotationMatrix());
}

Mesh Posed(IsoSurface surface, const std::vector<Bone>& bones,
           const std::vector<BoneStyle>& styles) {
  const std::vector<Eigen::Affine3d> motions = BoneMotions(bones, styles);
  for (Vec3& point : surface.positions) {
    Eigen::Vector4d blend = Eigen::Vector4d::Zero();
    for (size_t b = 0; b < bones.size(); ++b) {
      blend += Pull(bones[b], point) * (motions[b] * point).homogeneous();
    }
    point = blend.hnormalized();
  }
  return surface.ToMesh();
}

}  // namespace

CreaturePair MakeCreatures(size_t vertex_count) {
  const std::vector<Bone> bones = Skeleton();
  const IsoSurface source = RestShape(bones, vertex_count, kSource);
  const IsoSurface target = RestShape(bones, vertex_count, kTarget);

  CreaturePair pair;
  pair.meshes = {Posed(source, bones, ApeStyle()), Posed(target, bones, RunnerStyle())};
  const PointIndex on_target(target.positions);
  for (uint32_t i = 0; i < source.positions.size(); ++i) {
    pair.truth.push_back({i, on_target.Nearest(source.positions[i], 1).front()});
  }
  const PointIndex on_source(source.positions);
  for (const Vec3& far : {Vec3(0, 1.2, 0.05), Vec3(1.2, 0.25, 0.05), Vec3(-1.2, 0.25, 0.05),
                          Vec3(0.3, -0.9, 0.5), Vec3(-0.3, -0.9, 0.5)}) {
    pair.landmarks.push_back(pair.truth[on_source.Nearest(far, 1).front()]);
  }
  pair.at_rest = {source.positions, target.positions};
  return pair;
}

CreatureRig MakeRig(const CreaturePair& pair, size_t side) {
  const std::vector<Bone> bones = Skeleton();
  const std::vector<Eigen::Affine3d> motions =
      BoneMotions(bones, side == kSource ? ApeStyle() : RunnerStyle());
  CreatureRig rig;
  for (size_t b = 0; b < bones.size(); ++b)
    rig.joints.push_back({bones[b].name, bones[b].parent, motions[b] * bones[b].root});
  for (const Vec3& point : pair.at_rest[side]) {
    std::vector<Influence> influences(bones.size());
    for (uint32_t b = 0; b < bones.size(); ++b)
      influences[b] = {b, static_cast<float>(Pull(bones[b], point))};
    rig.skin.push_back(StrongestFour(std::move(influences)));
  }
  return rig;
}

}  // namespace smoothmap
