#include <algorithm>

#include "asset/formats/fbx/write/joined_mesh.h"
#include "asset/formats/fbx/write/writing.h"
#include "asset/scene/limits.h"
#include "core/base/text.h"

namespace smoothmap::fbx {
namespace {

std::vector<double> Columns(const Eigen::Affine3d& matrix) {
  return {matrix.data(), matrix.data() + 16};
}

std::vector<int32_t> Narrowed(std::span<const uint32_t> values) {
  return {values.begin(), values.end()};
}

class MeshWriter {
 public:
  MeshWriter(uint32_t node, Geometry geometry, Writing& writing)
      : node_(node),
        geometry_(std::move(geometry)),
        writing_(writing),
        out_(writing.objects),
        scene_(writing.scene) {}

  void Write() && {
    const int64_t id = WriteGeometry();
    writing_.Connect(id, writing_.models[node_]);
    if (scene_.nodes[node_].skin != kNone) WriteSkin(scene_.skins[scene_.nodes[node_].skin], id);
    if (!geometry_.targets.empty()) WriteShapes(id);
  }

 private:
  int64_t WriteGeometry() {
    const SceneMesh& mesh = scene_.meshes[scene_.nodes[node_].mesh];
    const auto object = writing_.Open(
        "Geometry", "Geometry", mesh.name.empty() ? scene_.nodes[node_].name : mesh.name, "Mesh");
    out_.Add("GeometryVersion", 124);
    out_.Add("Vertices", geometry_.positions);
    std::vector<int32_t> corners = Narrowed(geometry_.polygons.items);
    for (const uint32_t end : std::span(geometry_.polygons.starts).subspan(1))
      corners[end - 1] = ~corners[end - 1];
    out_.Add("PolygonVertexIndex", corners);
    WriteNormals();
    for (size_t set = 0; set <= kMaxUvSets; ++set) {
      WriteSet(UvSetName(set), "LayerElementUV", "UV", "UVIndex");
      WriteSet(fmt::format("COLOR_{}", set), "LayerElementColor", "Colors", "ColorIndex");
    }
    WritePolygonMaterials();
    for (int32_t number = 0; number < std::ssize(layers_); ++number) {
      const auto layer = out_.Open("Layer", number);
      out_.Add("Version", 100);
      for (const std::string_view type : layers_[number]) {
        const auto element = out_.Open("LayerElement");
        out_.Add("Type", type);
        out_.Add("TypedIndex", number);
      }
    }
    return object.id;
  }

  // Its number among those of its type.
  int32_t NextOf(std::string_view type) {
    const auto lacks = [&](const std::vector<std::string_view>& layer) {
      return std::ranges::count(layer, type) == 0;
    };
    const auto number = static_cast<size_t>(std::ranges::find_if(layers_, lacks) - layers_.begin());
    layers_.resize(std::max(layers_.size(), number + 1));
    layers_[number].push_back(type);
    return static_cast<int32_t>(number);
  }

  void WriteMapping(std::string_view name, std::string_view mapping, std::string_view reference) {
    out_.Add("Version", 101);
    out_.Add("Name", Printable(name));
    out_.Add("MappingInformationType", mapping);
    out_.Add("ReferenceInformationType", reference);
  }

  // Where there is none, a smooth one.
  void WriteNormals() {
    const IndexLists& polygons = geometry_.polygons;
    if (polygons.size() == 0) return;
    std::vector<Vec3> smooth(geometry_.vertex_count(), Vec3::Zero());
    for (size_t p = 0; p < polygons.size(); ++p) {
      const std::span<const uint32_t> own = polygons[p];
      Vec3 normal = Vec3::Zero();
      for (size_t c = 2; c < own.size(); ++c)
        normal += (geometry_.Position(own[c - 1]) - geometry_.Position(own[0]))
                      .cross(geometry_.Position(own[c]) - geometry_.Position(own[0]));
      for (const uint32_t point : own) smooth[point] += normal;
    }
    const Attribute* const given = geometry_.Find(kNormals);
    std::vector<double> values;
    for (size_t corner = 0; corner < polygons.items.size(); ++corner) {
      const uint32_t row = given == nullptr ? kNone : given->corner_rows[corner];
      Vec3 normal = row == kNone ? Vec3::Zero() : Vec3((*given)[row].data());
      if (normal.isZero(0)) normal = smooth[polygons.items[corner]];
      std::ranges::copy(normal.stableNormalized(), std::back_inserter(values));
    }
    const auto element = out_.Open("LayerElementNormal", NextOf("LayerElementNormal"));
    WriteMapping("", "ByPolygonVertex", "Direct");
    out_.Add("Normals", values);
  }

  void WriteSet(const std::string& name, std::string_view type, std::string_view values,
                std::string_view indices) {
    if (!geometry_.attributes.contains(name)) return;
    Attribute& set = geometry_.attributes[name];
    if (std::ranges::count(set.corner_rows, kNone) > 0) {
      std::ranges::replace(set.corner_rows, kNone, static_cast<uint32_t>(set.rows()));
      set.values.resize(set.values.size() + set.width, 1);
    }
    for (size_t i = 0; i < set.values.size(); ++i) {
      if (set.width == 2 && i % 2 == 1) set.values[i] = 1 - set.values[i];
      if (set.width == 4 && i % 4 < 3) set.values[i] = ToSrgb(set.values[i]);
    }
    const int32_t number = NextOf(type);
    const auto element = out_.Open(type, number);
    const std::string& own = geometry_.fbx.set_names[name];
    WriteMapping(
        own.empty() ? fmt::format("{}{}", set.width == 2 ? "map" : "colorSet", number + 1) : own,
        "ByPolygonVertex", "IndexToDirect");
    out_.Add(values, set.values);
    out_.Add(indices, Narrowed(set.corner_rows));
  }

  // Once one polygon has a material, all must.
  void WritePolygonMaterials() {
    std::map<uint32_t, int32_t> places;
    for (const uint32_t material : geometry_.polygon_materials) places[material];
    if (places.empty() || places.begin()->first == kNone) return;
    int32_t count = 0;
    for (auto& [material, place] : places) {
      place = count++;
      writing_.Connect(
          writing_.materials[std::min<size_t>(material, writing_.materials.size() - 1)],
          writing_.models[node_]);
    }
    std::vector<int32_t> by_polygon;
    for (const uint32_t material : geometry_.polygon_materials)
      by_polygon.push_back(places[material]);
    if (count == 1) by_polygon.resize(1);
    const auto element = out_.Open("LayerElementMaterial", NextOf("LayerElementMaterial"));
    WriteMapping("", count == 1 ? "AllSame" : "ByPolygon", "IndexToDirect");
    out_.Add("Materials", by_polygon);
  }

  // The world of what a bone's skeleton hangs from, which Blender needs to bind a mesh.
  Eigen::Affine3d ArmatureOf(uint32_t node) const {
    const uint32_t armature = writing_.armatures[node];
    return armature == kNone ? Eigen::Affine3d::Identity() : writing_.pose.worlds[armature];
  }

  void WriteSkin(const Skin& skin, int64_t geometry) {
    std::vector<std::vector<int32_t>> points(skin.joints.size());
    std::vector<std::vector<double>> weights(skin.joints.size());
    for (size_t i = 0; i < geometry_.vertex_count(); ++i) {
      for (const auto& [joint, weight] : geometry_.skin[i]) {
        if (!(weight > 0)) continue;
        points[joint].push_back(static_cast<int32_t>(i));
        weights[joint].push_back(weight);
      }
    }
    const int64_t deformer = [&] {
      const auto object = writing_.Open("Deformer", "Deformer", scene_.nodes[node_].name, "Skin");
      out_.Add("Version", 101);
      out_.Add("Link_DeformAcuracy", 50.0);
      return object.id;
    }();
    writing_.Connect(deformer, geometry);
    const Eigen::Affine3d& world = writing_.pose.worlds[node_];
    std::vector<std::pair<uint32_t, Eigen::Affine3d>> bound = {{node_, world}};
    for (size_t j = 0; j < skin.joints.size(); ++j) {
      const uint32_t joint = skin.joints[j];
      if (joint == node_) continue;  // a point without weights stays with its mesh anyway
      const Eigen::Affine3d link = world * InverseOrIdentity(skin.inverse_binds[j]);
      bound.emplace_back(joint, link);
      const auto cluster =
          writing_.Open("Deformer", "SubDeformer", scene_.nodes[joint].name, "Cluster");
      out_.Add("Version", 100);
      out_.Add("UserData", "", "");
      if (!points[j].empty()) {
        out_.Add("Indexes", points[j]);
        out_.Add("Weights", weights[j]);
      }
      out_.Add("Transform", Columns(skin.inverse_binds[j]));
      out_.Add("TransformLink", Columns(link));
      out_.Add("TransformAssociateModel", Columns(ArmatureOf(joint)));
      writing_.Connect(cluster.id, deformer);
      writing_.Connect(writing_.models[joint], cluster.id);
    }
    const auto pose = writing_.Open("Pose", "Pose", scene_.nodes[node_].name, "BindPose");
    out_.Add("Type", "BindPose");
    out_.Add("Version", 100);
    out_.Add("NbPoseNodes", static_cast<int32_t>(bound.size()));
    for (const auto& [node, matrix] : bound) {
      const auto entry = out_.Open("PoseNode");
      out_.Add("Node", writing_.models[node]);
      out_.Add("Matrix", Columns(matrix));
    }
  }

  void WriteShapes(int64_t geometry) {
    const int64_t group = [&] {
      const auto object =
          writing_.Open("Deformer", "Deformer", scene_.nodes[node_].name + "_shapes", "BlendShape");
      out_.Add("Version", 100);
      return object.id;
    }();
    writing_.Connect(group, geometry);
    const std::vector<double> weights = scene_.WeightsOf(node_);
    for (size_t t = 0; t < weights.size(); ++t) {
      std::string name = scene_.meshes[scene_.nodes[node_].mesh].morph_names[t];
      if (name.empty()) name = fmt::format("morph_{}", t);
      const int64_t channel = WriteChannel(name, 100 * weights[t]);
      writing_.Connect(channel, group);
      writing_.shape_channels[node_].push_back(channel);
      // Programs drop a shape that names no point.
      SparseRows& rows = geometry_.targets[t][kPositions];
      if (rows.size() == 0) rows = {3, {0}, {0, 0, 0}};
      const auto shape = writing_.Open("Geometry", "Geometry", name, "Shape");
      out_.Add("Version", 100);
      out_.Add("Indexes", Narrowed(rows.vertices));
      out_.Add("Vertices", std::vector<double>(rows.values.begin(), rows.values.end()));
      out_.Add("Normals", std::vector<double>(rows.values.size(), 0));
      writing_.Connect(shape.id, channel);
    }
  }

  int64_t WriteChannel(const std::string& name, double percent) {
    const auto channel = writing_.Open("Deformer", "SubDeformer", name, "BlendShapeChannel");
    out_.Add("Version", 100);
    {
      const auto properties = out_.Open("Properties70");
      out_.Property("DeformPercent", "Number", "A", percent);
    }
    out_.Add("DeformPercent", percent);
    out_.Add("FullWeights", std::vector<double>{100});
    return channel.id;
  }

  uint32_t node_;
  Geometry geometry_;
  Writing& writing_;
  Stream& out_;
  const Scene& scene_;
  std::vector<std::vector<std::string_view>> layers_;  // the types in each
};

}  // namespace

void WriteMesh(uint32_t node, std::span<const TextureUse> uses, Writing& writing) {
  MeshWriter(node,
             JoinedMesh(writing.scene.meshes[writing.scene.nodes[node].mesh], uses, writing.notes),
             writing)
      .Write();
}

}  // namespace smoothmap::fbx
