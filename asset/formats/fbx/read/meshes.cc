// Saved maps and landmarks rely on the numbers given here. Polygons are grouped by material, in the
// order of first use. Control points with the same place, weights and blend shapes, as float32, are
// one vertex, and vertices are numbered by first use.
#include "asset/formats/fbx/read/deformers.h"
#include "asset/formats/fbx/read/stored_mesh.h"
#include "asset/scene/pose.h"

namespace smoothmap::fbx {
namespace {

// Without the lines and points.
std::vector<uint32_t> PolygonsByMaterial(const Geometry& stored, Notes& notes) {
  absl::flat_hash_map<uint32_t, uint32_t> ranks;
  std::vector<uint32_t> rank_of;
  for (const uint32_t material : stored.polygon_materials)
    rank_of.push_back(ranks.try_emplace(material, ranks.size()).first->second);
  return IndexLists::Collect(ranks.size(),
                             [&](const auto& add) {
                               for (uint32_t p = 0; p < rank_of.size(); ++p) {
                                 if (stored.polygons[p].size() >= 3) {
                                   add(rank_of[p], p);
                                 } else {
                                   notes.Add("its lines and points are not read");
                                 }
                               }
                             })
      .items;
}

// For each control point, one that stands for all that are like it.
std::vector<uint32_t> LikePoints(const Geometry& stored, const Deformers& deformers) {
  // Far from the origin, as in a survey, float32 would join points that are well apart.
  constexpr double kFar = 1e4;
  const size_t count = stored.vertex_count();
  Eigen::AlignedBox3d box;
  for (const uint32_t point : stored.polygons.items) box.extend(stored.Position(point));
  const Vec3 origin =
      box.center().norm() > kFar * box.diagonal().norm() ? Vec3(box.center()) : Vec3::Zero();
  const auto place_of = [&](size_t point) -> Eigen::Vector3f {
    return (stored.Position(point) - origin)
        .unaryExpr([](double x) { return std::abs(x) < 1e38 ? x : 0; })
        .cast<float>();
  };
  absl::flat_hash_map<std::array<float, 3>, uint32_t> by_place;
  by_place.reserve(count);
  std::vector<uint32_t> like(count);
  std::vector<bool> is_shared(count, false);
  for (uint32_t point = 0; point < count; ++point) {
    const Eigen::Vector3f place = place_of(point);
    like[point] = by_place.try_emplace({place[0], place[1], place[2]}, point).first->second;
    if (like[point] != point) is_shared[point] = is_shared[like[point]] = true;
  }
  absl::flat_hash_map<uint32_t, std::vector<float>>
      rests;  // of the keys of those that share a place
  for (uint32_t point = 0; point < deformers.influences.size(); ++point) {
    for (size_t k = 0; is_shared[point] && k < deformers.influences[point].size(); ++k) {
      const auto [joint, weight] = deformers.influences[point][k];
      rests[point].insert(rests[point].end(), {static_cast<float>(joint), weight});
    }
  }
  for (size_t s = 0; s < deformers.shapes.size(); ++s) {
    const SparseRows& offsets = deformers.shapes[s].offsets;
    for (size_t row = 0; !deformers.shapes[s].is_in_between && row < offsets.size(); ++row) {
      const uint32_t point = offsets.vertices[row];
      if (!is_shared[point]) continue;
      const Eigen::Vector3f moved = place_of(point) + offsets.Offset(row).cast<float>();
      if (moved != place_of(point))
        rests[point].insert(rests[point].end(),
                            {-1 - static_cast<float>(s), moved[0], moved[1], moved[2]});
    }
  }
  absl::flat_hash_map<std::pair<uint32_t, std::vector<float>>, uint32_t> by_key;
  for (uint32_t point = 0; point < count; ++point) {
    if (is_shared[point])
      like[point] = by_key.try_emplace({like[point], std::move(rests[point])}, point).first->second;
  }
  return like;
}

// Returns the control point of each vertex. Corners keep their attributes, and remember their
// points.
StatusOr<std::vector<uint32_t>> Renumber(Geometry& geometry, const Deformers& deformers,
                                         Notes& notes) {
  const std::vector<uint32_t> like = LikePoints(geometry, deformers);
  const std::vector<uint32_t> order = PolygonsByMaterial(geometry, notes);
  geometry.fbx = {geometry.positions, geometry.polygons.items, Iota(geometry.polygons.size()), {}};
  SelectPolygons(geometry, order);
  std::vector<uint32_t> numbers(like.size(), kNone);
  std::vector<uint32_t> points;
  const IndexLists given = std::exchange(geometry.polygons, {{0}, {}});
  for (size_t p = 0; p < given.size(); ++p) {
    for (const uint32_t point : given[p]) {
      uint32_t& number = numbers[like[point]];
      if (number == kNone) {
        number = points.size();
        points.push_back(point);
      }
      geometry.polygons.items.push_back(number);
    }
    SM_RETURN_IF_ERROR(geometry.EndPolygon());
  }
  SelectVertices(geometry, points);
  return points;
}

void AddShapes(const Deformers& deformers, std::span<const uint32_t> points, size_t point_count,
               Geometry& geometry) {
  std::vector<uint32_t> vertex_of(point_count, kNone);
  for (uint32_t i = 0; i < points.size(); ++i) vertex_of[points[i]] = i;
  for (const Deformers::Shape& shape : deformers.shapes) {
    std::vector<std::pair<uint32_t, uint32_t>> rows;
    for (uint32_t row = 0; row < shape.offsets.size(); ++row) {
      if (const uint32_t i = vertex_of[shape.offsets.vertices[row]]; i != kNone)
        rows.emplace_back(i, row);
    }
    std::ranges::sort(rows);
    MorphTarget& target = geometry.targets.emplace_back();
    for (const auto& [i, row] : rows)
      target[kPositions].AddOffset(
          i, (shape.shares.empty() ? 1 : shape.shares[row]) * shape.offsets.Offset(row));
  }
}

// A vertex without weights stays with the mesh's own node. The joints follow those of `skin`.
Status AddWeights(Deformers& deformers, std::span<const uint32_t> points, uint32_t node,
                  Reading& reading, Geometry& geometry, Skin& skin) {
  constexpr size_t kMostInfluences = 32;
  const auto first = static_cast<uint32_t>(skin.joints.size());
  std::ranges::copy(deformers.skin.joints, std::back_inserter(skin.joints));
  std::ranges::copy(deformers.skin.inverse_binds, std::back_inserter(skin.inverse_binds));
  deformers.influences.resize(geometry.fbx.points.size() / 3);
  size_t most = 1;
  for (const uint32_t point : points) {
    std::vector<Influence>& own = deformers.influences[point];
    for (Influence& influence : own) influence.joint += first;
    most = std::max(most, own.size());
    if (!own.empty()) continue;
    if (skin.joints.size() == first + deformers.skin.joints.size()) {
      skin.joints.push_back(node);
      skin.inverse_binds.push_back(Eigen::Affine3d::Identity());
    }
    own.push_back({static_cast<uint32_t>(skin.joints.size() - 1), 1});
  }
  if (most > kMostInfluences)
    reading.scene.notes.Add("of over {0} influences on a vertex, the {0} heaviest are read",
                            kMostInfluences);
  SkinTable& table = geometry.skin;
  table.width = std::min((most + 3) / 4 * 4, kMostInfluences);
  SM_RETURN_IF_ERROR(reading.budget.Pay(2 * sizeof(Influence) * table.width * points.size()));
  table.influences.resize(table.width * points.size());
  for (size_t i = 0; i < points.size(); ++i)
    KeepStrongest(deformers.influences[points[i]],
                  std::span(table.influences).subspan(table.width * i, table.width));
  return OkStatus();
}

// glTF lists a joint once. Two clusters of one bone have one matrix.
void MergeRepeatedJoints(Skin& skin, SceneMesh& mesh) {
  absl::flat_hash_map<uint32_t, uint32_t> places;
  std::vector<uint32_t> numbers;
  Skin merged;
  for (size_t j = 0; j < skin.joints.size(); ++j) {
    const auto [entry, is_new] = places.try_emplace(skin.joints[j], places.size());
    numbers.push_back(entry->second);
    if (!is_new) continue;
    merged.joints.push_back(skin.joints[j]);
    merged.inverse_binds.push_back(skin.inverse_binds[j]);
  }
  if (merged.joints.size() == skin.joints.size()) return;
  skin = std::move(merged);
  std::vector<Influence> own;
  for (Geometry& geometry : mesh.geometries) {
    SkinTable& table = geometry.skin;
    for (size_t i = 0; i < geometry.vertex_count(); ++i) {
      for (const auto& [joint, weight] : table[i]) own.push_back({numbers[joint], weight});
      KeepStrongest(own, std::span(table.influences).subspan(table.width * i, table.width));
    }
  }
}

void BakeGeometric(const Eigen::Affine3d& matrix, Geometry& geometry) {
  if (matrix.matrix().isIdentity(0)) return;
  for (std::vector<double>* places : {&geometry.positions, &geometry.fbx.points}) {
    for (size_t i = 0; i < places->size(); i += 3)
      Vec3::Map(&(*places)[i]) = matrix * Vec3(&(*places)[i]);
  }
  for (MorphTarget& target : geometry.targets) {
    for (auto& [name, rows] : target) {
      for (size_t row = 0; row < rows.size(); ++row)
        rows.SetOffset(row, matrix.linear() * rows.Offset(row));
    }
  }
  if (!geometry.attributes.contains(kNormals)) return;
  Attribute& normals = geometry.attributes[kNormals];
  const Eigen::Matrix3d turn = NormalMatrix(matrix.linear());
  for (size_t row = 0; row < normals.rows(); ++row)
    Vec3::Map(normals[row].data()) = (turn * Vec3(normals[row].data())).normalized();
}

class MeshReader {
 public:
  MeshReader(const Model& model, Reading& reading, bool is_skinned)
      : model_(model),
        reading_(reading),
        materials_(model.object->PartsOf("Material")),
        is_skinned_(is_skinned) {}

  Status Add(const Object& object) {
    Notes& notes = reading_.scene.notes;
    SM_ASSIGN_OR_RETURN(StoredMesh stored, StoredMesh::Of(object, reading_.budget, notes));
    Geometry& geometry = stored.geometry;
    if (geometry.polygons.size() == 0) return OkStatus();
    const size_t point_count = geometry.vertex_count();
    SM_ASSIGN_OR_RETURN(Deformers deformers, Deformers::Of(object, point_count, reading_));
    SM_RETURN_IF_ERROR(
        reading_.budget.Pay(120 * point_count + 32 * geometry.polygons.items.size() +
                            sizeof(MorphTarget) * (deformers.shapes.size() + 1) *
                                (mesh_.geometries.size() + mesh_.morph_names.size() / 16 + 1)));
    SM_ASSIGN_OR_RETURN(const std::vector<uint32_t> points, Renumber(geometry, deformers, notes));
    if (points.empty()) return OkStatus();
    geometry.fbx.set_names = std::move(stored.set_names);
    for (uint32_t& material : geometry.polygon_materials)
      material =
          material < materials_.size() ? reading_.material_of.at(materials_[material]) : kNone;
    const auto first = static_cast<uint32_t>(mesh_.morph_names.size());
    SM_RETURN_IF_ERROR(reading_.budget.Pay(sizeof(MorphTarget) * first));
    geometry.targets.resize(first);
    AddShapes(deformers, points, point_count, geometry);
    for (Deformers::Shape& shape : deformers.shapes)
      mesh_.morph_names.push_back(std::move(shape.name));
    for (ShapeChannel& channel : deformers.channels) {
      for (auto& [whole_at, target] : channel.stops)
        target = target == kNone ? kNone : first + target;
      channels_.push_back(std::move(channel));
    }
    if (is_skinned_)
      SM_RETURN_IF_ERROR(AddWeights(deformers, points, model_.node, reading_, geometry, skin_));
    BakeGeometric(model_.Geometric(), geometry);
    Primitive& primitive = mesh_.primitives.emplace_back();
    primitive.geometry = mesh_.geometries.size();
    primitive.end_polygon = geometry.polygons.size();
    mesh_.geometries.push_back(std::move(geometry));
    return OkStatus();
  }

  void Finish() && {
    if (mesh_.geometries.empty()) return;
    Scene& scene = reading_.scene;
    Node& node = scene.nodes[model_.node];
    mesh_.name = node.name;
    for (Geometry& geometry : mesh_.geometries) geometry.targets.resize(mesh_.morph_names.size());
    std::vector<double> weights(mesh_.morph_names.size(), 0);
    for (const ShapeChannel& channel : channels_) channel.SetWeights(channel.percent, weights);
    if (std::ranges::any_of(weights, [](double weight) { return weight != 0; }))
      mesh_.weights = std::move(weights);
    if (!channels_.empty()) reading_.channels_of[model_.node] = std::move(channels_);
    if (is_skinned_) {
      MergeRepeatedJoints(skin_, mesh_);
      node.skin = scene.skins.size();
      scene.skins.push_back(std::move(skin_));
    }
    node.mesh = scene.meshes.size();
    scene.meshes.push_back(std::move(mesh_));
  }

 private:
  const Model& model_;
  Reading& reading_;
  std::vector<const Object*> materials_;
  bool is_skinned_;
  SceneMesh mesh_;
  Skin skin_;
  std::vector<ShapeChannel> channels_;
};

}  // namespace

Status ReadMesh(const Model& model, Reading& reading) {
  const std::vector<const Object*> objects = model.object->PartsOf("Geometry", "Mesh");
  if (objects.empty()) return OkStatus();
  if (!(model.Geometric().matrix().array().abs() < 1e30).all())
    return InvalidArgument("its geometric transform is not finite");
  MeshReader reader(model, reading, std::ranges::any_of(objects, [](const Object* object) {
                      const std::vector<const Object*> skins = object->PartsOf("Deformer", "Skin");
                      return !skins.empty() && !skins.back()->parts.empty();
                    }));
  for (const Object* object : objects) {
    if (const Status added = reader.Add(*object); !added.ok()) return At(object->Title(), added);
  }
  std::move(reader).Finish();
  return OkStatus();
}

}  // namespace smoothmap::fbx
