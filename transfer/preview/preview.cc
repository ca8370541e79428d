#include "transfer/preview/preview.h"

#include <algorithm>
#include <cmath>

#include "core/numeric/dense/small_dense.h"
#include "core/surface/mesh/geodesics.h"
#include "transfer/preview/canvas.h"
#include "transfer/rig/skeleton.h"

namespace smoothmap {
namespace {

constexpr int kPanelHeight = 440;
constexpr int kTitleHeight = 36;

enum Panel { kColours, kChecker, kCheckerBehind, kHeat, kPanelCount };

// Looks along the thinnest direction, with y up, or z if y is that direction.
Eigen::Matrix3d FrontView(const Surface& surface) {
  Eigen::Matrix3d spread = Eigen::Matrix3d::Zero();
  for (size_t i = 0; i < surface.size(); ++i)
    spread += surface.mass[i] * surface.positions[i] * surface.positions[i].transpose();
  Vec3 towards = SymmetricEigenpairs(spread).vectors.col(0);
  if (towards.dot(Vec3(0.5, -1, 1)) < 0) towards = -towards;
  const Vec3 up = std::abs(towards.y()) < 0.7 ? Vec3::UnitY() : Vec3::UnitZ();
  const Vec3 right = up.cross(towards).normalized();
  Eigen::Matrix3d view;
  view << right, towards.cross(right), towards;
  return view.transpose();
}

Vec3 Hue(double turns) {
  return (0.58 + 0.4 * (2 * std::numbers::pi * (turns - Eigen::Array3d(0, 1, 2) / 3)).cos())
      .matrix();
}

// Pale grey through yellow to dark red.
Vec3 HeatColour(double value) {
  const std::array stops = {Vec3(0.88, 0.91, 0.95), Vec3(1, 0.85, 0.3), Vec3(0.95, 0.35, 0.1),
                            Vec3(0.45, 0, 0.1)};
  const double place = 2.999 * std::clamp(value, 0.0, 1.0);
  const auto stop = static_cast<size_t>(place);
  return stops[stop] + (place - std::floor(place)) * (stops[stop + 1] - stops[stop]);
}

// `place` is a point of the source at unit area, as seen from the front.
Vec3 PatternColour(const Vec3& place, bool checker) {
  constexpr double kSquare = 0.05;
  Vec3 colour =
      (0.62 +
       0.36 *
           (Eigen::Array3d(5 * place.x(), 6 * place.y() + 2, 4 * place.y() + 9 * place.z())).sin())
          .matrix();
  if (!checker) return colour;
  const bool dark =
      std::fmod(std::floor(place.x() / kSquare) + std::floor(place.y() / kSquare), 2) != 0;
  return dark ? Vec3(0.7 * colour) : Vec3(0.3 * colour + Vec3::Constant(0.7));
}

std::vector<double> SpreadHeat(const RepairedMesh& mesh, const std::vector<Heat::Value>& values) {
  std::vector<double> spread(mesh.surface.size(), 0);
  if (values.empty()) return spread;
  std::vector<uint32_t> seeds;
  seeds.reserve(values.size());
  for (const Heat::Value& value : values) seeds.push_back(mesh.surface_vertex.at(value.vertex));
  const std::vector<uint32_t> nearest = DistancesFrom(mesh.surface, seeds).nearest;
  for (size_t i = 0; i < spread.size(); ++i) spread[i] = values[nearest[i]].value;
  return spread;
}

// The surface under `view`, fitted into a panel.
std::vector<Vec3> Projected(const Surface& surface, const Eigen::Matrix3d& view, size_t side,
                            int panel) {
  std::vector<Vec3> points;
  Eigen::AlignedBox3d box;
  for (const Vec3& position : surface.positions) box.extend(points.emplace_back(view * position));
  const double scale =
      0.92 * std::min(kPanelWidth / box.sizes().x(), kPanelHeight / box.sizes().y());
  const Vec3 centre((panel + 0.5) * kPanelWidth,
                    kTitleHeight + (static_cast<double>(side) + 0.5) * kPanelHeight, 0);
  for (Vec3& point : points)
    point = centre + scale * (point - box.center()).cwiseProduct(Vec3(1, -1, 1));
  return points;
}

void DrawLandmarks(Canvas& canvas, const Landmarks& landmarks, size_t side,
                   const RepairedMesh& mesh, const std::vector<Vec3>& points) {
  constexpr size_t kMostLabels = 100;  // more would hide the mesh
  constexpr size_t kLongestLabel = 20;
  for (size_t l = 0; l < landmarks.pairs.size(); ++l) {
    const Vec3& point = points[mesh.surface_vertex.at(landmarks.pairs[l][side])];
    canvas.DrawMarker(point, Hue(0.382 * static_cast<double>(l)));
    if (landmarks.pairs.size() > kMostLabels) continue;
    const std::string label = landmarks.names[l].empty()
                                  ? std::to_string(l)
                                  : landmarks.names[l].substr(0, kLongestLabel);
    // Towards the middle of the panel, where there is room.
    const bool on_the_left = point.x() < kPanelWidth / 2.0;
    canvas.DrawText(on_the_left ? point.x() + 10 : point.x() - 10 - Canvas::TextWidth(label),
                    point.y() + (on_the_left ? -16 : 2), label);
  }
}

void DrawSide(Canvas& canvas, const Correspondence& link, size_t side, const Landmarks& landmarks,
              const Heat& heat) {
  if (Stopped(link.stop())) return;
  const Surface& source = link.repaired(kSource).surface;
  const RepairedMesh& mesh = link.repaired(side);
  const Surface& surface = mesh.surface;
  const Eigen::Matrix3d front = FrontView(source);
  std::vector<Vec3> places;
  for (size_t i = 0; i < surface.size(); ++i) {
    const Vec3 on_source =
        side == kSource ? surface.ToGiven(surface.positions[i]) : link.ImageOfSurface(kTarget, i);
    places.emplace_back(front * (on_source - source.origin) / source.scale);
  }
  const std::vector<Vec3> normals = VertexNormals(surface.positions, surface.faces);
  const std::vector<double> values = SpreadHeat(mesh, heat.values[side]);
  std::vector<double> matched;
  matched.reserve(surface.size());
  for (const uint32_t vertex : surface.given_vertex)
    matched.push_back(link.HasMatch(side, vertex) ? 1 : 0);
  const Eigen::Matrix3d aligned =
      side == kSource ? front
                      : front * NearestRotation(OverallSimilarity(link).linear()).transpose();

  for (int panel = 0; panel < kPanelCount && !Stopped(link.stop()); ++panel) {
    const Eigen::Matrix3d view =
        (panel == kCheckerBehind ? Vec3(-1, 1, -1) : Vec3(1, 1, 1)).asDiagonal() * aligned;
    const Vec3 light = view.transpose() * Vec3(-0.3, 0.4, 1).normalized();
    const std::vector<Vec3> points = Projected(surface, view, side, panel);
    canvas.DrawMesh(
        points, surface.faces, [&](size_t number, const Vec3& w) -> std::optional<Vec3> {
          const Face& face = surface.faces[number];
          const auto mix = [&]<typename T>(const std::vector<T>& at) -> T {
            return w[0] * at[face[0]] + w[1] * at[face[1]] + w[2] * at[face[2]];
          };
          const Vec3 colour = mix(matched) < 0.5 ? Vec3::Constant(0.55)
                              : panel == kHeat   ? HeatColour(mix(values))
                                                 : PatternColour(mix(places), panel != kColours);
          return (0.45 + 0.55 * std::abs(mix(normals).normalized().dot(light))) * colour;
        });
    if (panel == kColours) DrawLandmarks(canvas, landmarks, side, mesh, points);
  }
  canvas.DrawText(10, kTitleHeight + static_cast<double>(side) * kPanelHeight + 4,
                  std::string(kSideNames[side]));
}

void DrawTitles(Canvas& canvas, const Heat& heat) {
  const std::array<std::string, kPanelCount> titles = {"colours", "checker", "checker, from behind",
                                                       heat.title};
  for (int panel = 0; panel < kPanelCount; ++panel)
    canvas.DrawText(panel * kPanelWidth + (panel == kHeat ? 30 : 110), 10, titles[panel]);
  constexpr int kLeft = kPanelCount * kPanelWidth - 170;
  for (int x = 0; x < 120; ++x)
    canvas.FillBox(kLeft + x, 10, kLeft + x + 1, 26, HeatColour(x / 119.0));
  canvas.DrawText(kLeft - 20, 10, heat.ends[0]);
  canvas.DrawText(kLeft + 128, 10, heat.ends[1]);
}

}  // namespace

Eigen::Matrix3d TurnLikeTheSource(const Correspondence& link) {
  constexpr double kLeastTrace = 2.75;  // 1 + 2 cos 29°
  const Eigen::Matrix3d turn = NearestRotation(OverallSimilarity(link).linear()).transpose();
  return turn.trace() > kLeastTrace ? Eigen::Matrix3d::Identity() : turn;
}

Pixels DrawMap(const Correspondence& link, const Landmarks& landmarks, const Heat& heat) {
  Canvas canvas(kPanelCount * kPanelWidth, kTitleHeight + 2 * kPanelHeight);
  for (const size_t side : {kSource, kTarget}) DrawSide(canvas, link, side, landmarks, heat);
  DrawTitles(canvas, heat);
  return canvas.ToPixels();
}

}  // namespace smoothmap
