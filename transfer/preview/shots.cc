#include "transfer/preview/shots.h"

#include <algorithm>
#include <numbers>

#include "transfer/morphs/morphs.h"
#include "transfer/rig/playing.h"

namespace smoothmap {
namespace {

constexpr size_t kShotsARow = 4;

Eigen::AlignedBox3d BoxAround(std::span<const Vec3> places) {
  Eigen::AlignedBox3d box;
  for (const Vec3& place : places) box.extend(place);
  return box;
}

Eigen::Matrix3d StandingUp(const Mesh& mesh, const Eigen::Matrix3d& turn) {
  Eigen::AlignedBox3d box;
  for (size_t i = 0; i < mesh.positions.size(); i += 3) box.extend(turn * Vec3(&mesh.positions[i]));
  const bool is_flat = box.sizes().y() < 0.6 * std::min(box.sizes().x(), box.sizes().z());
  return Eigen::AngleAxisd(is_flat ? -std::numbers::pi / 2 : 0, Vec3::UnitX()).matrix() * turn;
}

// Plays clips on a copy of an asset's nodes.
class Poser {
 public:
  Poser(const Asset& asset, const Eigen::Matrix3d& turn) : asset_(asset), turn_(turn) {
    frame_.nodes = asset.scene.nodes;
    frame_.skins = asset.scene.skins;
  }

  // Every `stride`th vertex of the flat view.
  std::vector<Vec3> Places(const Animation& clip, double time, size_t stride = 1) {
    Seek(clip, time);
    const Pose pose(frame_);
    std::vector<Vec3> places;
    for (const Instance& instance : asset_.instances) {
      const Geometry& geometry = asset_.GeometryOf(instance);
      std::vector<double> stored = geometry.positions;
      ApplyMorphs(geometry, frame_.nodes[instance.node].weights, kPositions, 3, stored);
      const Placement placement(frame_, pose, instance.node, geometry.skin);
      for (size_t i = 0; i < geometry.vertex_count(); i += stride)
        places.emplace_back(turn_ * (placement.At(i) * Vec3(&stored[3 * i])));
    }
    return places;
  }

 private:
  void Seek(const Animation& clip, double time) {
    for (uint32_t node = 0; node < frame_.nodes.size(); ++node) {
      frame_.nodes[node].transform = asset_.scene.nodes[node].transform;
      if (frame_.nodes[node].mesh != kNone)
        frame_.nodes[node].weights = asset_.scene.WeightsOf(node);
    }
    for (const Channel& channel : clip.channels) {
      if (channel.moves_node()) PlayOn(channel, time, frame_.nodes[channel.node].transform);
      if (channel.path != Channel::kWeights) continue;
      std::vector<double>& weights = frame_.nodes[channel.node].weights;
      for (size_t t = 0; t < std::min(weights.size(), channel.keys.width()); ++t)
        weights[t] = channel.keys.At(time, t);
    }
  }

  const Asset& asset_;
  Eigen::Matrix3d turn_;
  Scene frame_;
};

std::vector<Both<Vec3>> BonesOf(const Asset& asset, const Eigen::Matrix3d& turn) {
  std::vector<bool> is_joint(asset.scene.nodes.size(), false);
  for (const Skin& skin : asset.scene.skins) {
    for (const uint32_t joint : skin.joints) is_joint[joint] = true;
  }
  std::vector<Both<Vec3>> bones;
  for (const uint32_t node : asset.pose.shown) {
    if (!is_joint[node]) continue;
    const uint32_t parent = asset.pose.parents[node];
    const uint32_t from = parent != kNone && is_joint[parent] ? parent : node;
    bones.push_back({turn * asset.pose.worlds[from].translation(),
                     turn * asset.pose.worlds[node].translation()});
  }
  return bones;
}

// Wherever each of the two has walked to.
double Unlikeness(std::span<const Vec3> first, std::span<const Vec3> second) {
  Vec3 sum = Vec3::Zero();
  double squares = 0;
  for (size_t i = 0; i < first.size(); ++i) {
    sum += first[i] - second[i];
    squares += (first[i] - second[i]).squaredNorm();
  }
  return squares - sum.squaredNorm() / static_cast<double>(first.size());
}

// From clips spread over the list, each at the time that is least like all poses before.
void AddPoses(const Asset& asset, Poser& poser, size_t count, std::vector<Shot>& shots) {
  constexpr int kTimes = 8;
  constexpr size_t kSamples = 500;
  const std::vector<Animation>& clips = asset.scene.animations;
  const size_t stride = 1 + asset.mesh.vertex_count() / kSamples;
  std::vector<std::vector<Vec3>> seen = {poser.Places({}, 0, stride)};
  for (size_t k = 0; k < count && !clips.empty(); ++k) {
    const size_t number = (2 * k + 1) * clips.size() / (2 * count);
    const Animation& clip = clips[number];
    double end = 0;
    for (const Channel& channel : clip.channels)
      end = std::max<double>(end, channel.keys.times.back());
    std::pair<double, double> best = {0, 0};  // the unlikeness, and its time
    for (int step = 0; step <= kTimes; ++step) {
      const std::vector<Vec3> places = poser.Places(clip, end * step / kTimes, stride);
      double least = INFINITY;
      for (const std::vector<Vec3>& other : seen)
        least = std::min(least, Unlikeness(places, other));
      if (least > best.first) best = {least, end * step / kTimes};
    }
    if (best.first == 0) continue;
    seen.push_back(poser.Places(clip, best.second, stride));
    const std::string name = clip.name.empty() ? fmt::format("clip {}", number) : clip.name;
    shots.push_back({fmt::format("{:.1f} s  {}", best.second, name),
                     poser.Places(clip, best.second),
                     {},
                     shots[0].towards,
                     {}});
  }
}

// From behind, if that is where it moves.
Shot ShapeShot(const Asset& asset, const MorphName& morph, const Shot& rest,
               const Eigen::Matrix3d& turn) {
  constexpr double kTelling = 0.2;  // of the largest offset
  const SparseRows offsets = OffsetsOf(morph, asset);
  Shot shot{morph.name, rest.places, {}, rest.towards, {}};
  double largest = 0;
  for (size_t row = 0; row < offsets.size(); ++row)
    largest = std::max(largest, offsets.Offset(row).norm());
  for (size_t row = 0; row < offsets.size(); ++row) {
    Vec3& place = shot.places[offsets.vertices[row]];
    place += (1 - morph.weight) * (turn * offsets.Offset(row));
    if (offsets.Offset(row).norm() > kTelling * largest) shot.focus.extend(place);
  }
  const Eigen::AlignedBox3d whole = BoxAround(rest.places);
  if (shot.focus.max().z() < whole.center().z() - 0.2 * whole.sizes().z())
    shot.towards = -shot.towards;
  const double reach = std::max(shot.focus.diagonal().norm(), 0.12 * whole.diagonal().norm());
  const Vec3 centre = shot.focus.center();
  shot.focus = {centre - Vec3::Constant(reach / 2), centre + Vec3::Constant(reach / 2)};
  if (whole.diagonal().norm() < 2 * reach) shot.focus.setEmpty();
  return shot;
}

// Largest first, by the sum of their squared offsets.
std::vector<MorphName> LargestMorphs(const Asset& asset, size_t count) {
  std::vector<std::pair<double, MorphName>> sized;
  for (MorphName& morph : ShownMorphs(asset)) {
    double size = 0;
    for (const double value : OffsetsOf(morph, asset).values) size += value * value;
    if (size > 0) sized.emplace_back(-size, std::move(morph));
  }
  std::ranges::stable_sort(sized, {}, [](const auto& entry) { return entry.first; });
  std::vector<MorphName> largest;
  for (size_t k = 0; k < std::min(count, sized.size()); ++k) largest.push_back(sized[k].second);
  return largest;
}

}  // namespace

std::vector<Shot> ShotsOf(const Asset& asset, const Eigen::Matrix3d& turn) {
  const auto from = [](double degrees) {
    const double angle = degrees * std::numbers::pi / 180;
    return Vec3(std::sin(angle), 0.1, std::cos(angle)).normalized();
  };
  const Eigen::Matrix3d upright = StandingUp(asset.mesh, turn);
  Poser poser(asset, upright);
  std::vector<Shot> shots = {{"result", poser.Places({}, 0), BonesOf(asset, upright), {}, {}}};
  // An animal is long towards its front, and shows more from the side.
  const Vec3 sizes = BoxAround(shots[0].places).sizes();
  shots[0].towards = from(sizes.z() > 1.5 * sizes.x() ? 65 : 30);
  AddPoses(asset, poser, kShotsARow - 1, shots);
  for (const MorphName& morph :
       LargestMorphs(asset, shots.size() > 1 ? kShotsARow : 2 * kShotsARow - 1))
    shots.push_back(ShapeShot(asset, morph, shots[0], upright));
  const std::array<std::pair<const char*, double>, kShotsARow - 1> sides = {
      {{"from behind", 180}, {"from the side", 90}, {"from the front", 0}}};
  for (const auto& [title, degrees] : sides) {
    if (shots.size() % kShotsARow != 0)
      shots.push_back({title, shots[0].places, {}, from(degrees), {}});
  }
  return shots;
}

}  // namespace smoothmap
