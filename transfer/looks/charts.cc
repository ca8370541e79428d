#include "transfer/looks/charts.h"

#include <map>

#include "asset/scene/ignore.h"

namespace smoothmap {
namespace {

using Tile = std::array<double, 2>;  // the least u and v

// The tile that holds the whole triangle, if one does.
std::optional<Tile> TileAround(const UvTriangle& uvs) {
  constexpr double kSlack = 1e-3;
  const Eigen::Array2d least = ((uvs[0] + uvs[1] + uvs[2]) / 3).array().floor();
  for (const Eigen::Vector2d& uv : uvs) {
    if (!((uv.array() - least - 0.5).abs() <= 0.5 + kSlack).all()) return std::nullopt;
  }
  return Tile{least[0], least[1]};
}

// UDIM numbers count ten a row from 1001, upwards, where v runs down.
std::string TileName(const Tile& tile) {
  const auto [u, v] = tile;
  return u >= 0 && u < 10 && v <= 0 ? fmt::format("{:.0f}", 1001 + u - 10 * v)
                                    : fmt::format("u{:.0f}_v{:.0f}", u + 0.0, 0.0 - v);
}

// UVs that run on across the borders of their tiles are meant for a texture that repeats.
std::vector<Chart> InTiles(Chart whole) {
  constexpr size_t kMostTiles = 100;
  constexpr double kMostAcross = 0.05;
  std::map<Tile, Chart> tiles;
  double area = 0;
  double across = 0;
  for (const UvTriangle& uvs : whole.uvs) {
    const Eigen::Vector2d a = uvs[1] - uvs[0];
    const Eigen::Vector2d b = uvs[2] - uvs[0];
    const double own = std::abs(a.x() * b.y() - a.y() * b.x());
    const std::optional<Tile> tile = TileAround(uvs);
    area += own;
    across += tile.has_value() ? 0 : own;
    if (tile.has_value() && own > 0 && tiles.size() <= kMostTiles && !tiles.contains(*tile))
      tiles.emplace(*tile, Chart{whole.material, whole.name + "." + TileName(*tile)});
  }
  std::vector<Chart> charts;
  if (tiles.size() < 2 || tiles.size() > kMostTiles || across > kMostAcross * area) {
    charts.push_back(std::move(whole));
    return charts;
  }
  for (size_t k = 0; k < whole.uvs.size(); ++k) {
    const UvTriangle& uvs = whole.uvs[k];
    auto tile = tiles.end();
    for (const Eigen::Vector2d& uv :
         {Eigen::Vector2d((uvs[0] + uvs[1] + uvs[2]) / 3), uvs[0], uvs[1], uvs[2]}) {
      if (tile == tiles.end()) tile = tiles.find({std::floor(uv[0]), std::floor(uv[1])});
    }
    Chart& chart = (tile == tiles.end() ? tiles.begin() : tile)->second;
    chart.triangles.push_back(whole.triangles[k]);
    chart.uvs.push_back(uvs);
  }
  charts.reserve(tiles.size());
  for (auto& [tile, chart] : tiles) charts.push_back(std::move(chart));
  return charts;
}

}  // namespace

std::vector<Chart> ChartsOf(const Asset& target, std::span<const std::string> spared) {
  const PaintedTriangles triangles(target);
  const std::vector<bool> is_spared = TrianglesNamed(target, spared);
  std::map<uint32_t, Chart> by_material;
  for (uint32_t t = 0; t < target.mesh.triangle_count(); ++t) {
    if (is_spared[t]) continue;
    Chart& chart = by_material[triangles.MaterialOf(t)];
    chart.triangles.push_back(t);
    chart.uvs.push_back(triangles.Uvs(t, 0));
  }
  std::vector<Chart> charts;
  for (auto& [material, chart] : by_material) {
    chart.material = material;
    chart.name = material == kNone ? "baked" : target.scene.appearance.materials[material].name;
    std::ranges::move(InTiles(std::move(chart)), std::back_inserter(charts));
  }
  return charts;
}

}  // namespace smoothmap
