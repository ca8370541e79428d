#include "transfer/rig/tearing.h"

#include <algorithm>

#include "transfer/rig/playing.h"

namespace smoothmap {
namespace {

// The ends of some edges, in pairs.
std::vector<BoundPoint> SomeEdges(const RiggedMesh& mesh) {
  constexpr size_t kMostEdges = 4000;
  const size_t stride =
      1 + mesh.triangles.size() / kMostEdges / 3 * 3;  // so that corners take turns
  std::vector<BoundPoint> points;
  for (size_t corner = 0; corner < mesh.triangles.size(); corner += stride) {
    for (const size_t end : {corner, corner / 3 * 3 + (corner + 1) % 3})
      points.push_back({mesh.Position(mesh.triangles[end]), mesh.weights[mesh.triangles[end]]});
  }
  return points;
}

// Adds `factor` times each joint's share of the length that tears in the player's pose.
void AddTears(const Player& player, double factor, Eigen::ArrayXd& tears) {
  const std::vector<BoundPoint>& points = player.points();
  const auto length_of = [&](size_t p) { return (points[p].place - points[p + 1].place).norm(); };
  double total = 1e-300;
  for (size_t p = 0; p < points.size(); p += 2) total += length_of(p);
  for (size_t p = 0; p < points.size(); p += 2) {
    if ((player.Place(p) - player.Place(p + 1)).norm() > 2 * length_of(p))
      tears[points[p].weights[0].joint] += factor * length_of(p) / total;
  }
}

}  // namespace

StatusOr<std::optional<Tear>> TearOf(const RigFit& fit, const Asset& source,
                                     const RiggedMesh& rigged, const StopCheck& stop) {
  constexpr size_t kMostClips = 8;
  constexpr std::array kPhases = {0.2, 0.5, 0.8};
  const std::vector<Animation>& clips = source.scene.animations;
  if (clips.empty() || rigged.triangles.empty()) return std::nullopt;
  Player before(source.pose, fit.old_transforms(), SomeEdges(fit.rigged_source()));
  Player after(source.pose, fit.transforms(), SomeEdges(rigged));
  Eigen::ArrayXd tears = Eigen::ArrayXd::Zero(std::ssize(fit.joints()));
  const size_t count = std::min(clips.size(), kMostClips);
  const double factor = 1 / static_cast<double>(count * kPhases.size());
  for (size_t c = 0; c < count; ++c) {
    SM_RETURN_IF_ERROR(CheckStop(stop));
    const Animation& given = clips[c * clips.size() / count];
    Animation refitted = given;
    for (Channel& channel : refitted.channels) fit.Retarget(channel);
    for (const double phase : kPhases) {
      before.Seek(given, phase * EndOf(given));
      AddTears(before, -factor, tears);
      after.Seek(refitted, phase * EndOf(given));
      AddTears(after, factor, tears);
    }
  }
  Tear tear{tears.sum(), 0};
  tears.maxCoeff(&tear.joint);
  return tear;
}

}  // namespace smoothmap
