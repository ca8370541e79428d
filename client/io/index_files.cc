#include "client/io/index_files.h"

#include <algorithm>
#include <cmath>

#include "client/text/line_reader.h"
#include "client/text/table.h"
#include "core/mesh/validate.h"
#include "core/search/point_index.h"

namespace smoothmap {
namespace {

constexpr std::string_view kPreciseMapTag = "# smoothmap precise map, version ";

// `what` names the things counted, as in "target's vertex".
StatusOr<std::vector<uint32_t>> IndexColumn(const Table& table, size_t column, uint32_t base,
                                            size_t count, const std::string& what) {
  const auto end = static_cast<double>(count + base);
  double least = end;
  double greatest = 0;
  for (size_t row = 0; row < table.rows(); ++row) {
    least = std::min(least, table(row, column));
    greatest = std::max(greatest, table(row, column));
  }
  std::vector<uint32_t> indices(table.rows());
  for (size_t row = 0; row < table.rows(); ++row) {
    const double value = table(row, column);
    if (value != std::floor(value)) {
      return InvalidArgument("line {}: {} is not a whole number", table.lines[row], value);
    }
    if (value < base || value >= end) {
      std::string_view hint;
      if (base == 0 && least >= 1 && greatest == end)
        hint = "; it looks 1-based, so try --one-based";
      if (base == 1 && least == 0) hint = "; it looks 0-based";
      return InvalidArgument("line {}: index {} must be from {} to {}, as the {} count is {}{}",
                             table.lines[row], value, base, end - 1, what, count, hint);
    }
    indices[row] = static_cast<uint32_t>(value) - base;
  }
  return indices;
}

StatusOr<std::vector<uint32_t>> VertexColumn(const Table& table, size_t column,
                                             const IndexContext& context, size_t side) {
  return IndexColumn(table, column, context.base, context.meshes[side]->vertex_count(),
                     fmt::format("{}'s vertex", kSideNames[side]));
}

StatusOr<std::vector<uint32_t>> SnapPositions(const Table& table, size_t column, const Mesh& mesh,
                                              size_t side) {
  constexpr double kFarthest = 0.1;  // of the bounding box's diagonal
  std::vector<uint32_t> used = mesh.triangles;
  std::sort(used.begin(), used.end());
  used.erase(std::unique(used.begin(), used.end()), used.end());
  std::vector<Vec3> points;
  Eigen::AlignedBox3d box;
  for (const size_t vertex : used) box.extend(points.emplace_back(&mesh.positions[3 * vertex]));
  const PointIndex index(points);
  std::vector<uint32_t> vertices;
  for (size_t row = 0; row < table.rows(); ++row) {
    const Vec3 point(table(row, column), table(row, column + 1), table(row, column + 2));
    const uint32_t nearest = index.Nearest(point, 1).front();
    const double distance = (points[nearest] - point).norm();
    if (distance > kFarthest * box.diagonal().norm()) {
      return InvalidArgument(
          "line {}: ({}, {}, {}) is {:.4g} from the {}, must be within {:.4g}; check units and "
          "axes",
          table.lines[row], point[0], point[1], point[2], distance, kSideNames[side],
          kFarthest * box.diagonal().norm());
    }
    vertices.push_back(used[nearest]);
  }
  return vertices;
}

StatusOr<std::vector<VertexPair>> PairsOf(const Table& table, const IndexContext& context) {
  if (table.width != 2 && table.width != 6) {
    return InvalidArgument(
        "line {}: there are {} values, must be 2 (source and target vertex) or 6 (two positions)",
        table.lines[0], table.width);
  }
  const bool target_first =
      table.header.size() == table.width && table.header[0].starts_with("target");
  std::vector<VertexPair> pairs(table.rows());
  for (const size_t side : {kSource, kTarget}) {
    const size_t column = (target_first ? 1 - side : side) * table.width / 2;
    SM_ASSIGN_OR_RETURN(const std::vector<uint32_t> vertices,
                        table.width == 2
                            ? VertexColumn(table, column, context, side)
                            : SnapPositions(table, column, *context.meshes[side], side));
    for (size_t row = 0; row < pairs.size(); ++row) pairs[row][side] = vertices[row];
  }
  return pairs;
}

StatusOr<std::vector<FacePoint>> PointsOf(const Table& table, const IndexContext& context,
                                          size_t to) {
  SM_ASSIGN_OR_RETURN(const std::vector<uint32_t> faces,
                      IndexColumn(table, 0, context.base, context.meshes[to]->triangle_count(),
                                  fmt::format("{}'s triangle", kSideNames[to])));
  std::vector<FacePoint> points(faces.size());
  for (size_t row = 0; row < points.size(); ++row) {
    points[row].face = faces[row];
    for (size_t c = 0; c < 3; ++c) {
      points[row].weights[c] = static_cast<float>(std::clamp(table(row, c + 1), -1e30, 1e30));
    }
    if (const Status status = ValidateWeights(points[row]); !status.ok()) {
      return InvalidArgument("line {}: {}", table.lines[row], MessageOf(status));
    }
  }
  return points;
}

}  // namespace

StatusOr<PointMap> ParseMap(std::string_view bytes, const IndexContext& context, size_t from) {
  if (bytes.starts_with(kPreciseMapTag)) {
    const std::string_view version = bytes.substr(kPreciseMapTag.size());
    if (ParseWholeNumber(version.substr(0, version.find_first_of(":\r\n"))) != 1) {
      return InvalidArgument("line 1: this release reads precise maps of version 1 only");
    }
  }
  SM_ASSIGN_OR_RETURN(const Table table, ParseTable(bytes));
  if (table.width != 1 && table.width != 4) {
    return InvalidArgument(
        "line {}: there are {} values, must be 1 (a vertex) or 4 (a face and its weights)",
        table.lines[0], table.width);
  }
  SM_RETURN_IF_ERROR(ValidateMapLength(
      table.rows(),
      {context.meshes[kSource]->vertex_count(), context.meshes[kTarget]->vertex_count()}, from,
      "the map"));
  PointMap map;
  if (table.width == 1) {
    SM_ASSIGN_OR_RETURN(map.vertices, VertexColumn(table, 0, context, 1 - from));
  } else {
    SM_ASSIGN_OR_RETURN(map.points, PointsOf(table, context, 1 - from));
  }
  return map;
}

StatusOr<std::vector<VertexPair>> ParsePairs(std::string_view bytes, const IndexContext& context) {
  SM_ASSIGN_OR_RETURN(const Table table, ParseTable(bytes));
  return PairsOf(table, context);
}

StatusOr<std::vector<VertexPair>> ParseLandmarks(std::string_view bytes,
                                                 const IndexContext& context) {
  SM_ASSIGN_OR_RETURN(const Table table, ParseTable(bytes));
  SM_ASSIGN_OR_RETURN(std::vector<VertexPair> pairs, PairsOf(table, context));
  SM_RETURN_IF_ERROR(ValidateLandmarkCount(pairs.size()));
  if (const std::optional<RepeatedVertex> repeat = FindRepeatedVertex(pairs)) {
    return InvalidArgument("line {}: {} vertex {} repeats line {}; each landmark may be used once",
                           table.lines[repeat->again], kSideNames[repeat->side],
                           pairs[repeat->again][repeat->side] + context.base,
                           table.lines[repeat->first]);
  }
  return pairs;
}

StatusOr<std::vector<uint32_t>> ParseVts(std::string_view bytes, const IndexContext& context,
                                         size_t side) {
  SM_ASSIGN_OR_RETURN(const Table table, ParseTable(bytes));
  if (table.width != 1) {
    return InvalidArgument("line {}: there are {} values, must be 1", table.lines[0], table.width);
  }
  return VertexColumn(table, 0, {context.meshes, 1}, side);
}

std::string FormatMap(const PointMap& map, uint32_t base) {
  std::string text;
  if (map.points.empty()) {
    for (const uint32_t vertex : map.vertices) text += fmt::format("{}\n", vertex + base);
    return text;
  }
  text += fmt::format("{}1: face w0 w1 w2\n", kPreciseMapTag);
  for (const auto& [face, weights] : map.points) {
    text += fmt::format("{} {} {} {}\n", face + base, weights[0], weights[1], weights[2]);
  }
  return text;
}

std::string FormatPairs(const std::vector<VertexPair>& pairs) {
  std::string text;
  for (const auto& [source, target] : pairs) text += fmt::format("{} {}\n", source, target);
  return text;
}

}  // namespace smoothmap
