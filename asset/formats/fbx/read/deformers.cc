#include "asset/formats/fbx/read/deformers.h"

#include "asset/scene/check.h"
#include "asset/scene/limits.h"
#include "core/base/text.h"

namespace smoothmap::fbx {
namespace {

Status ReadCluster(const Object& cluster, Reading& reading, Deformers& deformers) {
  Budget& budget = reading.budget;
  SM_RETURN_IF_ERROR(budget.Pay(sizeof(Eigen::Affine3d) + cluster.Price()));
  SM_ASSIGN_OR_RETURN(const auto points, NumbersOf<int64_t>(cluster["Indexes"], budget));
  SM_ASSIGN_OR_RETURN(const auto weights, NumbersOf<double>(cluster["Weights"], budget));
  // From the mesh into the bone, as they were when it was bound.
  SM_ASSIGN_OR_RETURN(const auto matrix, NumbersOf<double>(cluster["Transform"], budget));
  const std::vector<const Object*> bones = cluster.PartsOf("Model");
  const bool has_bone = !bones.empty() && reading.model_of.contains(bones[0]);
  if (points.empty() && (!has_bone || matrix.size() != 16)) return OkStatus();
  if (!has_bone) return InvalidArgument("it has weights, but no bone in the scene");
  if (points.size() != weights.size())
    return InvalidArgument("it has {} Indexes, but {} Weights", points.size(), weights.size());
  if (matrix.size() != 16 || !(Eigen::Matrix4d::Map(matrix.data()).array().abs() < 1e30).all())
    return InvalidArgument("its Transform must have 16 finite numbers");
  Skin& skin = deformers.skin;
  const auto joint = static_cast<uint32_t>(skin.joints.size());
  skin.joints.push_back(reading.models[reading.model_of.at(bones[0])].node);
  skin.inverse_binds.emplace_back(Eigen::Affine3d::Identity()).affine() =
      Eigen::Matrix4d::Map(matrix.data()).topRows<3>();
  SM_RETURN_IF_ERROR(budget.Pay(2 * sizeof(Influence) * points.size()));
  for (size_t k = 0; k < points.size(); ++k) {
    const auto weight = static_cast<float>(weights[k] > 0 ? std::min(weights[k], 1e6) : 0);
    if (static_cast<uint64_t>(points[k]) < deformers.influences.size() && weight > 1e-6F)
      deformers.influences[points[k]].push_back({joint, weight});
  }
  return OkStatus();
}

Status ReadSkin(const Object& geometry, size_t point_count, Reading& reading,
                Deformers& deformers) {
  const std::vector<const Object*> skins = geometry.PartsOf("Deformer", "Skin");
  if (skins.empty()) return OkStatus();
  Notes& notes = reading.scene.notes;
  if (skins.size() > 1)
    notes.Add("of the {} skins of {}, only the last is read", skins.size(), geometry.Title());
  const Object& skin = *skins.back();
  SM_RETURN_IF_ERROR(reading.budget.Pay(48 * point_count + skin.Price()));
  SM_ASSIGN_OR_RETURN(const auto blend, NumbersOf<double>(skin["BlendWeights"], reading.budget));
  const std::string_view type = skin["SkinningType"].Text();
  if (type == "DualQuaternion" ||
      (type == "Blend" && std::ranges::any_of(blend, [](double share) { return share > 0; })))
    notes.Add("its dual-quaternion skin is read as a linear one, which loses girth in a twist");
  deformers.influences.resize(point_count);
  for (const Object* cluster : skin.PartsOf("Deformer", "Cluster")) {
    if (const Status read = ReadCluster(*cluster, reading, deformers); !read.ok())
      return At(cluster->Title(), read);
  }
  if (deformers.skin.joints.empty()) deformers.influences.clear();
  return OkStatus();
}

// In place of a percentage for each shape of a channel, Blender writes one for each point.
StatusOr<Deformers::Shape> ReadOffsets(const Object& shape, size_t point_count,
                                       std::span<const double> by_point, Budget& budget) {
  SM_RETURN_IF_ERROR(
      budget.Pay(sizeof(MorphTarget) + 2 * sizeof(Deformers::Shape) + shape.Price()));
  SM_ASSIGN_OR_RETURN(const auto points, NumbersOf<int64_t>(shape["Indexes"], budget));
  SM_ASSIGN_OR_RETURN(const auto values, NumbersOf<double>(shape["Vertices"], budget));
  if (values.size() != 3 * points.size())
    return InvalidArgument("it has {} Indexes, but {} numbers in Vertices", points.size(),
                           values.size());
  SM_RETURN_IF_ERROR(budget.Pay(24 * points.size()));
  std::vector<uint32_t> rows = Iota(points.size());
  if (!std::ranges::is_sorted(points))
    std::ranges::stable_sort(rows, {}, [&](uint32_t row) { return points[row]; });
  Deformers::Shape read{};
  SparseRows& offsets = read.offsets;
  for (const size_t row : rows) {
    const Vec3 offset(&values[3 * row]);
    const bool is_new = offsets.size() == 0 || offsets.vertices.back() != points[row];
    if (!is_new || static_cast<uint64_t>(points[row]) >= point_count ||
        !(offset.array().abs() < 1e30).all())
      continue;
    const size_t before = offsets.size();
    offsets.AddOffset(points[row], offset);
    if (offsets.size() > before && points.size() > 1 && by_point.size() == points.size())
      read.shares.push_back(std::abs(by_point[row]) < 1e6 ? static_cast<float>(by_point[row] / 100)
                                                          : 1);
  }
  return read;
}

// Some exporters write "smile.smile".
std::string Undoubled(const std::string& name) {
  std::string half = name.substr(0, name.size() / 2);
  return name.size() > 2 && name == half + "." + half ? half : name;
}

// The last shape has the channel's name, and each before it is an in-between.
Status ReadChannel(const Object& object, size_t point_count, Budget& budget, Deformers& deformers) {
  SM_RETURN_IF_ERROR(budget.Pay(object.Price()));
  const std::vector<const Object*> shapes = object.PartsOf("Geometry", "Shape");
  SM_RETURN_IF_ERROR(CheckAtMost(deformers.shapes.size() + shapes.size(), kMaxMorphTargets,
                                 "or more blend shapes"));
  SM_ASSIGN_OR_RETURN(const auto percents, NumbersOf<double>(object["FullWeights"], budget));
  const double percent = object.properties.Real("DeformPercent", object["DeformPercent"].Real());
  ShapeChannel channel{&object, {{0, kNone}}, std::abs(percent) < 1e9 ? percent : 0};
  for (size_t s = 0; s < shapes.size(); ++s) {
    const bool is_given = shapes.size() > 1 && s < percents.size() && std::abs(percents[s]) < 1e9;
    const double whole_at =
        is_given ? percents[s]
                 : 100 * static_cast<double>(s + 1) / static_cast<double>(shapes.size());
    StatusOr<Deformers::Shape> shape =
        ReadOffsets(*shapes[s], point_count,
                    std::span(percents).first(shapes.size() == 1 ? percents.size() : 0), budget);
    if (!shape.ok()) return At(shapes[s]->Title(), shape.status());
    SM_RETURN_IF_ERROR(budget.Pay(2 * object.name.size()));
    shape->is_in_between = s + 1 < shapes.size();
    shape->name =
        Undoubled(object.name) + (shape->is_in_between ? fmt::format("_{:g}", whole_at) : "");
    channel.stops.emplace_back(whole_at, deformers.shapes.size());
    deformers.shapes.push_back(*std::move(shape));
  }
  std::ranges::sort(channel.stops);
  if (!shapes.empty()) deformers.channels.push_back(std::move(channel));
  return OkStatus();
}

}  // namespace

// Straight from each stop to the next, and on beyond the outer ones.
void ShapeChannel::SetWeights(double at_percent, std::span<double> weights) const {
  for (const auto& [whole_at, target] : stops) {
    if (target != kNone) weights[target] = 0;
  }
  const auto after =
      std::upper_bound(stops.begin() + 1, stops.end() - 1, std::pair(at_percent, kNone));
  const auto before = after - 1;
  const double span = after->first - before->first;
  const double share = span > 1e-9 ? (at_percent - before->first) / span : 1;
  if (before->second != kNone) weights[before->second] = 1 - share;
  if (after->second != kNone) weights[after->second] = share;
}

StatusOr<Deformers> Deformers::Of(const Object& geometry, size_t point_count, Reading& reading) {
  Deformers deformers;
  SM_RETURN_IF_ERROR(ReadSkin(geometry, point_count, reading, deformers));
  for (const Object* group : geometry.PartsOf("Deformer", "BlendShape")) {
    SM_RETURN_IF_ERROR(reading.budget.Pay(group->Price()));
    for (const Object* channel : group->PartsOf("Deformer", "BlendShapeChannel"))
      SM_RETURN_IF_ERROR(ReadChannel(*channel, point_count, reading.budget, deformers));
  }
  return deformers;
}

}  // namespace smoothmap::fbx
