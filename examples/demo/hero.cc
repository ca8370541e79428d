#include "examples/demo/hero.h"

#include <cmath>
#include <numbers>

#include "examples/creatures/surface_nets.h"

namespace smoothmap {
namespace {

Scene Bones(const CreatureRig& rig) {
  Scene scene;
  for (const auto& [name, parent, place] : rig.joints) {
    Node joint{name};
    joint.transform.translation = parent < 0 ? place : place - rig.joints[parent].place;
    scene.AddNode(std::move(joint), parent < 0 ? kNone : parent);
  }
  return scene;
}

Scene BoundBody(const CreatureRig& rig, Geometry body) {
  Scene scene = Bones(rig);
  Skin& skin = scene.skins.emplace_back();
  skin.joints = Iota(rig.joints.size());
  for (const CreatureRig::Joint& joint : rig.joints)
    skin.inverse_binds.emplace_back(Eigen::Translation3d(-joint.place));
  scene.meshes.push_back(MeshOf(std::move(body)));
  scene.AddNode({.name = "Body", .mesh = 0, .skin = 0}, kNone);
  return scene;
}

Geometry Skinned(const Mesh& mesh, const CreatureRig& rig) {
  Geometry body = ToGeometry(mesh);
  body.skin.width = 4;
  for (const SkinWeights& own : rig.skin)
    body.skin.influences.insert(body.skin.influences.end(), own.begin(), own.end());
  return body;
}

Geometry HeroBody(const Mesh& ape, const CreatureRig& rig) {
  Geometry body = Skinned(ape, rig);
  Attribute& colours = body.attributes[kVertexColours] = {3, {}, {}};
  SparseRows& belly = body.targets.emplace_back()[kPositions];
  for (uint32_t i = 0; i < body.vertex_count(); ++i) {
    Eigen::Array3d colour = Eigen::Array3d::Zero();
    for (const auto& [joint, weight] : rig.skin[i])
      colour += weight * (0.45 + 0.35 * (1.9 * joint + Eigen::Array3d(0, 2, 4)).cos());
    colours.values.insert(colours.values.end(), colour.begin(), colour.end());
    const double near = 1 - (body.Position(i) - Vec3(0, 0.05, 0.25)).squaredNorm() / 0.06;
    if (near > 0) belly.AddOffset(i, Vec3(0, 0, 0.1 * near * near));
  }
  return body;
}

// Each thigh swings against the other, and against the arm on its side.
Animation Walk(const CreatureRig& rig) {
  constexpr int kSteps = 16;
  Animation walk{"walk"};
  for (uint32_t j = 0; j < rig.joints.size(); ++j) {
    const std::string& name = rig.joints[j].name;
    if (!name.ends_with("_thigh") && !name.ends_with("_arm")) continue;
    const double reach = name.starts_with("left") == name.ends_with("_arm") ? 0.4 : -0.4;
    Keys keys;
    for (int step = 0; step <= kSteps; ++step) {
      const double half = reach / 2 * std::sin(2 * std::numbers::pi * step / kSteps);
      keys.times.push_back(static_cast<float>(step) / kSteps);
      keys.values.insert(keys.values.end(), {static_cast<float>(std::sin(half)), 0, 0,
                                             static_cast<float>(std::cos(half))});
    }
    walk.channels.push_back({j, Channel::kRotation, std::move(keys), {}});
  }
  return walk;
}

}  // namespace

Scene MakeHero(const Mesh& ape, const CreatureRig& rig) {
  Scene scene = BoundBody(rig, HeroBody(ape, rig));
  scene.meshes[0].morph_names = {"belly"};
  scene.animations.push_back(Walk(rig));
  return scene;
}

Scene MakeAthlete(const Mesh& runner, const CreatureRig& rig) {
  Scene scene = BoundBody(rig, Skinned(runner, rig));
  for (size_t j = 0; j < rig.joints.size(); ++j) scene.nodes[j].name = fmt::format("Bone{}", j);
  return scene;
}

Scene AthletesWalk(const CreatureRig& rig) {
  Scene scene = Bones(rig);
  for (size_t j = 0; j < rig.joints.size(); ++j)
    scene.nodes[j].name = fmt::format("take1:Bone{}", j);
  scene.animations.push_back(Walk(rig));
  return scene;
}

Scene WithSword(Scene hero, uint32_t hand) {
  const auto blade = [](const Vec3& p) {
    return (p - Vec3(0, 0, std::clamp(p.z(), -0.1, 0.8))).norm() - 0.04;
  };
  const Mesh sword = SurfaceNets(blade, 0.03, Eigen::Matrix3d::Identity()).ToMesh();
  Node node{.name = "Sword", .mesh = 1};
  node.transform.translation = hero.meshes[0].geometries[0].Position(hand);
  hero.meshes.push_back(MeshOf(ToGeometry(sword)));
  hero.AddNode(std::move(node), kNone);
  return hero;
}

}  // namespace smoothmap
