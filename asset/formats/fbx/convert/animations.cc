#include <algorithm>

#include "asset/formats/fbx/convert/convert.h"

namespace smoothmap::fbx {
namespace {

using Tracks = std::map<std::string, const aiNodeAnim*>;

// The keys on either side of `tick`, and how far it lies between them.
template <typename Key>
auto Around(std::span<const Key> keys, double tick) {
  const size_t after = std::ranges::upper_bound(keys, tick, {}, &Key::mTime) - keys.begin();
  const Key& a = keys[after > 0 ? after - 1 : 0];
  const Key& b = keys[std::min(after, keys.size() - 1)];
  return std::tuple(a.mValue, b.mValue,
                    b.mTime > a.mTime ? (tick - a.mTime) / (b.mTime - a.mTime) : 0);
}

Vec3 VectorAt(std::span<const aiVectorKey> keys, double tick, const Vec3& fallback) {
  if (keys.empty()) return fallback;
  const auto [a, b, t] = Around(keys, tick);
  return (1 - t) * Vec3(a.x, a.y, a.z) + t * Vec3(b.x, b.y, b.z);
}

Transform TransformAt(const aiNodeAnim& track, double tick) {
  Transform transform;
  transform.translation =
      VectorAt({track.mPositionKeys, track.mNumPositionKeys}, tick, Vec3::Zero());
  transform.scale = VectorAt({track.mScalingKeys, track.mNumScalingKeys}, tick, Vec3::Ones());
  if (track.mNumRotationKeys == 0) return transform;
  const auto [a, b, t] = Around<aiQuatKey>({track.mRotationKeys, track.mNumRotationKeys}, tick);
  transform.rotation =
      Eigen::Quaterniond(a.w, a.x, a.y, a.z).slerp(t, Eigen::Quaterniond(b.w, b.x, b.y, b.z));
  return transform;
}

const aiNodeAnim* TrackOf(const aiNode& node, const Tracks& tracks) {
  const auto entry = tracks.find(node.mName.C_Str());
  return entry == tracks.end() ? nullptr : entry->second;
}

// A track on the model itself holds its whole transform, although the helpers hold it too; and it
// has the post-rotation where FBX means that rotation's inverse, which is what its helper has.
Transform TransformAt(const Model& model, const Tracks& tracks, double tick) {
  if (const aiNodeAnim* const track = TrackOf(*model.node, tracks)) {
    Transform transform = TransformAt(*track, tick);
    for (const aiNode* helper : model.helpers) {
      if (!std::string_view(helper->mName.C_Str()).ends_with("$_PostRotation")) continue;
      const Eigen::Quaterniond inverse(ToAffine(helper->mTransformation).linear());
      transform.rotation *= inverse * inverse;
    }
    return transform;
  }
  Eigen::Affine3d local = Eigen::Affine3d::Identity();
  for (const aiNode* helper : model.helpers) {
    const aiNodeAnim* const track = TrackOf(*helper, tracks);
    local = local * (track != nullptr ? TransformAt(*track, tick).Matrix()
                                      : ToAffine(helper->mTransformation));
  }
  return Transform::NearestTo(local);
}

// In seconds: rising, from 0, and distinct as floats.
std::vector<float> KeyTimes(const std::vector<double>& ticks, double per_second) {
  std::vector<float> times;
  for (const double tick : ticks) {
    if (tick / per_second < 1e9)
      times.push_back(static_cast<float>(std::max(tick / per_second, 0.0)));
  }
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

std::vector<double> TicksOf(const Model& model, const Tracks& tracks) {
  std::vector<const aiNode*> chain = model.helpers;
  chain.push_back(model.node);
  std::vector<double> ticks;
  for (const aiNode* node : chain) {
    const aiNodeAnim* const track = TrackOf(*node, tracks);
    if (track == nullptr) continue;
    for (const auto& key : std::span(track->mPositionKeys, track->mNumPositionKeys))
      ticks.push_back(key.mTime);
    for (const auto& key : std::span(track->mRotationKeys, track->mNumRotationKeys))
      ticks.push_back(key.mTime);
    for (const auto& key : std::span(track->mScalingKeys, track->mNumScalingKeys))
      ticks.push_back(key.mTime);
  }
  if (ticks.empty() || TrackOf(*model.node, tracks) != nullptr) return ticks;
  // A turn about a pivot moves the node along an arc, which takes a key in every frame.
  constexpr double kMostFrames = 100'000;
  const double last = std::min(std::ranges::max(ticks), kMostFrames);
  for (int frame = 0; frame < last; ++frame) ticks.push_back(frame);
  return ticks;
}

void AddNodeChannels(const Model& model, uint32_t node, const Tracks& tracks, double per_second,
                     Animation& animation) {
  const std::vector<float> times = KeyTimes(TicksOf(model, tracks), per_second);
  if (times.empty()) return;
  std::array<std::vector<float>, 3> values;  // by Channel::Path
  Eigen::Vector4d last = Eigen::Vector4d::UnitW();
  for (const float time : times) {
    const Transform transform = TransformAt(model, tracks, time * per_second);
    last = (last.dot(transform.rotation.coeffs()) < 0 ? -1 : 1) * transform.rotation.coeffs();
    std::ranges::copy(transform.translation, std::back_inserter(values[Channel::kTranslation]));
    std::ranges::copy(last, std::back_inserter(values[Channel::kRotation]));
    std::ranges::copy(transform.scale, std::back_inserter(values[Channel::kScale]));
  }
  for (const Channel::Path path : {Channel::kTranslation, Channel::kRotation, Channel::kScale})
    animation.channels.push_back({node, path, {Interpolation::kLinear, times, values[path]}, {}});
}

// A key has only the weights whose own curves have one at that time.
std::optional<Keys> WeightKeys(const aiMeshMorphAnim& track, size_t morph_count,
                               double per_second) {
  std::vector<Keys> curves(morph_count);
  for (const aiMeshMorphKey& key : std::span(track.mKeys, track.mNumKeys)) {
    const std::vector<float> time = KeyTimes({key.mTime}, per_second);
    for (size_t k = 0; k < key.mNumValuesAndWeights && !time.empty(); ++k) {
      if (key.mValues[k] >= morph_count) continue;
      Keys& curve = curves[key.mValues[k]];
      if (!curve.times.empty() && curve.times.back() >= time[0]) continue;
      curve.times.push_back(time[0]);
      curve.values.push_back(static_cast<float>(key.mWeights[k]));
    }
  }
  std::vector<KeyColumn> columns;
  columns.reserve(morph_count);
  for (const Keys& curve : curves) columns.push_back({curve.times.empty() ? nullptr : &curve});
  if (std::ranges::all_of(curves, [](const Keys& curve) { return curve.times.empty(); }))
    return std::nullopt;
  return JoinColumns(columns);
}

}  // namespace

void AddAnimations(const aiScene& given, const Models& models, Scene& scene) {
  for (const aiAnimation* take : std::span(given.mAnimations, given.mNumAnimations)) {
    const double per_second = take->mTicksPerSecond > 0 ? take->mTicksPerSecond : 1;
    Animation animation{.name = take->mName.C_Str()};
    Tracks tracks;
    for (const aiNodeAnim* track : std::span(take->mChannels, take->mNumChannels))
      tracks[track->mNodeName.C_Str()] = track;
    for (uint32_t node = 1; node < models.list.size(); ++node)
      AddNodeChannels(models.list[node], node, tracks, per_second, animation);
    std::set<uint32_t> morphed;
    for (const aiMeshMorphAnim* track :
         std::span(take->mMorphMeshChannels, take->mNumMorphMeshChannels)) {
      const std::string name = track->mName.C_Str();  // "node*geometry"
      const auto node = models.by_name.find(name.substr(0, name.rfind('*')));
      if (node == models.by_name.end() || scene.nodes[node->second].mesh == kNone) continue;
      const size_t count = scene.meshes[scene.nodes[node->second].mesh].morph_names.size();
      if (std::optional<Keys> keys = WeightKeys(*track, count, per_second);
          keys && morphed.insert(node->second).second)
        animation.channels.push_back({node->second, Channel::kWeights, *std::move(keys), {}});
    }
    if (!animation.channels.empty()) scene.animations.push_back(std::move(animation));
  }
}

}  // namespace smoothmap::fbx
