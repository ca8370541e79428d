// What the steps from a scene to objects share.
#pragma once

#include <map>

#include "asset/formats/fbx/write/stream.h"
#include "asset/materials/texture_use.h"
#include "asset/scene/pose.h"
#include "core/base/stop.h"

namespace smoothmap::fbx {

// Puts the scene into the axes and unit of `origin`, without the nodes that only did that. Gives
// each node its own mesh and skin, bound where that node stands. All is shown as before.
void Rebase(Scene& scene, const FbxOrigin& origin, Notes& notes);

struct Writing {
  // The object that was begun, which takes children for as long as this lives.
  struct Opened {
    int64_t id;
    Stream::Scope scope;
  };

  const Scene& scene;
  const Pose pose;
  Notes& notes;
  const StopCheck& stop;
  Stream objects = {};
  Stream connections = {};
  std::map<std::string_view, int32_t> counts = {};  // by kind
  int64_t last_id = 1'000'000;
  std::vector<int64_t> models = {};      // by node
  std::vector<uint32_t> armatures = {};  // by node: the nearest at or above it that is no bone
  std::vector<int64_t> materials = {};
  std::map<uint32_t, std::vector<int64_t>> shape_channels = {};  // by node

  // `label` is what FBX puts after the name, which is not always the kind.
  Opened Open(std::string_view kind, std::string_view label, std::string_view name,
              std::string_view subkind);
  void Connect(int64_t part, int64_t owner) { connections.Add("C", "OO", part, owner); }
  void Connect(int64_t part, int64_t owner, std::string_view property) {
    connections.Add("C", "OP", part, owner, property);
  }
};

// They must have their MTL form. A plain one follows if a mesh has polygons with and without.
void WriteMaterials(Writing& writing);
// After the models and the materials.
void WriteMesh(uint32_t node, std::span<const TextureUse> uses, Writing& writing);
Status WriteClip(const Animation& clip, Writing& writing);

// The angles about x, y and z, in that order and in degrees, that are nearest to `near`.
Vec3 ToEuler(const Eigen::Quaterniond& turn, const Vec3& near = Vec3::Zero());
int64_t TicksOf(double seconds);
// Of its last key.
double LengthOf(const Animation& clip);

}  // namespace smoothmap::fbx
