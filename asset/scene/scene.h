// What a file holds, in glTF's terms: one document that readers fill, small functions edit and
// writers empty. Things name each other by their place in a list. Each `rest` has the JSON members
// that are not modelled, such as extras and extensions, so that they are written back as read.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "asset/scene/animation.h"
#include "asset/scene/appearance.h"
#include "asset/scene/geometry.h"
#include "asset/scene/notes.h"

namespace smoothmap {

// A run of a geometry's polygons, or its points or lines.
struct Primitive {
  uint32_t geometry = 0;
  uint32_t first_polygon = 0;
  uint32_t end_polygon = 0;
  Json rest = Json::object();

  struct Strokes {
    uint32_t mode;  // glTF's, below 4
    std::vector<uint32_t> vertices;
    uint32_t material;
  };
  std::optional<Strokes> strokes;
};

struct SceneMesh {
  std::string name;
  std::vector<Geometry> geometries;  // in the order in which the primitives first use them
  std::vector<Primitive> primitives;
  std::vector<std::string> morph_names;  // one a morph target; empty where it has none
  std::vector<double> weights;           // none, or one a morph target
  Json rest = Json::object();
};

// Scales, then turns, then shifts.
struct Transform {
  Vec3 translation = Vec3::Zero();
  Eigen::Quaterniond rotation = Eigen::Quaterniond::Identity();
  Vec3 scale = Vec3::Ones();
  std::optional<Eigen::Matrix3d> linear;  // in place of rotation and scale, if given as a matrix

  Eigen::Affine3d Matrix() const;
  // Leaves out any shear.
  static Transform NearestTo(const Eigen::Affine3d& matrix);
};

struct Node {
  std::string name = {};
  std::vector<uint32_t> children = {};
  Transform transform = {};
  uint32_t mesh = kNone;
  uint32_t skin = kNone;             // then every geometry of its mesh has a skin table
  std::vector<double> weights = {};  // in place of its mesh's, if there are any
  Json rest = Json::object();
  // With all beneath it. Its vertices keep their numbers, but have no say in a match.
  bool is_hidden = false;
  std::string fbx_class = {};  // such as "LimbNode", if it is from FBX
};

struct Skin {
  std::vector<uint32_t> joints = {};  // nodes; a skin table names places in this list
  std::vector<Eigen::Affine3d> inverse_binds;
  uint32_t skeleton = kNone;
  Json rest = Json::object();
};

// One of what glTF calls scenes.
struct RootList {
  std::vector<uint32_t> roots;
  Json rest = Json::object();
};

// The settings of the FBX file that a scene came from.
struct FbxOrigin {
  std::array<int, 3> axes = {0, 1, 2};  // the file's that point right, up and to the front
  std::array<int, 3> signs = {1, 1, 1};
  double centimetres = 100;  // a unit
  int time_mode = 6;         // FBX's number for a frame rate: this is 30 a second
  double custom_rate = -1;
};

struct Scene {
  std::vector<RootList> root_lists = {RootList()};
  uint32_t shown_list = 0;
  std::vector<Node> nodes;
  std::vector<SceneMesh> meshes;
  std::vector<Skin> skins;
  std::vector<Animation> animations;
  Appearance appearance;

  std::optional<FbxOrigin> fbx;
  bool from_gltf = false;
  bool was_quantised = false;  // so that its texture transforms may be what unpacks its UVs
  std::set<std::string> extensions_used;
  std::set<std::string> extensions_required;
  Json rest = Json::object();

  Notes notes;  // on what could not be read

  // Adds a node under `parent`, or with kNone to the shown roots, and returns its number.
  uint32_t AddNode(Node node, uint32_t parent);
  // The weight of each morph target of a node's mesh.
  std::vector<double> WeightsOf(uint32_t node) const;
};

// One primitive over the whole geometry: its polygons, or with none its points.
SceneMesh MeshOf(Geometry geometry);
// The scene of a format that holds a single mesh.
Scene SceneOf(Geometry geometry, Appearance appearance = {});

}  // namespace smoothmap
