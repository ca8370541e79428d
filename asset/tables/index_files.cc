#include "asset/tables/index_files.h"

#include <absl/strings/str_replace.h>

#include <algorithm>
#include <cmath>

#include "asset/tables/snapping.h"
#include "asset/text/line_reader.h"
#include "core/base/index_lists.h"
#include "core/surface/mesh/validate.h"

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

// For the tables whose text, other than numbers, is of no use.
StatusOr<Table> ParseNumbers(std::string_view bytes, const std::vector<Layout>& layouts,
                             RowNames names = RowNames::kNone) {
  Notes on_encoding;
  return ParseTable(bytes, layouts, names, on_encoding);
}

std::vector<Layout> PairLayouts() {
  return {{"source", "target"}, {"sx", "sy", "sz", "tx", "ty", "tz"}};
}

std::string PlaceOf(const Table& table, size_t row) {
  const bool named = !table.names.empty() && !table.names[row].empty();
  return fmt::format("line {}{}", table.lines[row], named ? ", " + Quoted(table.names[row]) : "");
}

enum class Snap { kNearest, kNearestFree };

StatusOr<std::vector<uint32_t>> SnapPositions(const Table& table, const Mesh& mesh, size_t side,
                                              Snap snap) {
  VertexSnapper snapper(mesh, side);
  std::vector<uint32_t> vertices;
  for (size_t row = 0; row < table.rows(); ++row) {
    const Vec3 position(&table.values[6 * row + 3 * side]);
    const StatusOr<uint32_t> vertex =
        snap == Snap::kNearest ? snapper.Nearest(position) : snapper.NearestFree(position);
    if (!vertex.ok()) return At(PlaceOf(table, row), vertex.status());
    vertices.push_back(*vertex);
  }
  return vertices;
}

StatusOr<std::vector<VertexPair>> PairsOf(const Table& table, const IndexContext& context,
                                          Snap snap) {
  if (table.width != 2 && table.width != 6) {
    return InvalidArgument(
        "line {}: there are {} values, must be 2 (source and target vertex) or 6 (two positions)",
        table.lines[0], table.width);
  }
  std::vector<VertexPair> pairs(table.rows());
  for (const size_t side : {kSource, kTarget}) {
    SM_ASSIGN_OR_RETURN(const std::vector<uint32_t> vertices,
                        table.width == 2 ? VertexColumn(table, side, context, side)
                                         : SnapPositions(table, *context.meshes[side], side, snap));
    for (size_t row = 0; row < pairs.size(); ++row) pairs[row][side] = vertices[row];
  }
  return pairs;
}

// A map whose first column says which vertex each row is for, as one in the vertices' order.
StatusOr<Table> InVertexOrder(const Table& table, const IndexContext& context, size_t from) {
  SM_ASSIGN_OR_RETURN(const std::vector<uint32_t> vertices, VertexColumn(table, 0, context, from));
  const size_t width = table.width - 1;
  Table sorted{.width = width,
               .values = std::vector<double>(width * table.rows()),
               .lines = std::vector<uint32_t>(table.rows(), 0)};
  for (size_t row = 0; row < table.rows(); ++row) {
    if (const uint32_t earlier = std::exchange(sorted.lines[vertices[row]], table.lines[row]);
        earlier != 0) {
      return InvalidArgument("line {}: {} vertex {} repeats line {}", table.lines[row],
                             kSideNames[from], table(row, 0), earlier);
    }
    std::copy_n(&table.values[table.width * row + 1], width, &sorted.values[width * vertices[row]]);
  }
  return sorted;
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

StatusOr<std::vector<uint32_t>> VertexColumn(const Table& table, size_t column,
                                             const IndexContext& context, size_t side) {
  return IndexColumn(table, column, context.base, context.meshes[side]->vertex_count(),
                     fmt::format("{}'s vertex", kSideNames[side]));
}

StatusOr<PointMap> ParseMap(std::string_view bytes, const IndexContext& context, size_t from) {
  if (bytes.starts_with(kPreciseMapTag)) {
    const std::string_view version = bytes.substr(kPreciseMapTag.size());
    if (ParseWholeNumber(version.substr(0, version.find_first_of(":\r\n"))) != 1) {
      return InvalidArgument("line 1: this release reads precise maps of version 1 only");
    }
  }
  const std::string_view own = kSideNames[from];
  const std::string_view other = kSideNames[1 - from];
  SM_ASSIGN_OR_RETURN(Table table, ParseNumbers(bytes, {{own, "face", "w0", "w1", "w2"},
                                                        {"vertex", "face", "w0", "w1", "w2"},
                                                        {"face", "w0", "w1", "w2"},
                                                        {own, other},
                                                        {"vertex", other},
                                                        {"vertex", "match"},
                                                        {other},
                                                        {"match"}}));
  const bool numbered = table.has_header && (table.width == 2 || table.width == 5);
  if (table.width != 1 && table.width != 4 && !numbered) {
    return InvalidArgument(
        "line {}: there are {} values, must be 1 (a vertex) or 4 (a face and its weights)",
        table.lines[0], table.width);
  }
  SM_RETURN_IF_ERROR(ValidateMapLength(
      table.rows(),
      {context.meshes[kSource]->vertex_count(), context.meshes[kTarget]->vertex_count()}, from,
      "the map"));
  if (numbered) {
    SM_ASSIGN_OR_RETURN(table, InVertexOrder(table, context, from));
  }
  PointMap map;
  if (table.width == 1) {
    SM_ASSIGN_OR_RETURN(map.vertices, VertexColumn(table, 0, context, 1 - from));
  } else {
    SM_ASSIGN_OR_RETURN(map.points, PointsOf(table, context, 1 - from));
  }
  return map;
}

StatusOr<std::vector<VertexPair>> ParsePairs(std::string_view bytes, const IndexContext& context) {
  SM_ASSIGN_OR_RETURN(const Table table, ParseNumbers(bytes, PairLayouts(), RowNames::kAllowed));
  return PairsOf(table, context, Snap::kNearest);
}

StatusOr<Landmarks> ParseLandmarks(std::string_view bytes, const IndexContext& context,
                                   Notes& notes) {
  SM_ASSIGN_OR_RETURN(const Table table,
                      ParseTable(bytes, PairLayouts(), RowNames::kAllowed, notes));
  if (table.rows() > kMaxLandmarks) return ValidateLandmarkCount(table.rows());
  SM_ASSIGN_OR_RETURN(const std::vector<VertexPair> pairs,
                      PairsOf(table, context, Snap::kNearestFree));
  SM_RETURN_IF_ERROR(ValidateLandmarkCount(pairs.size()));
  if (const std::optional<RepeatedVertex> repeat = FindRepeatedVertex(pairs)) {
    return InvalidArgument("{}: {} vertex {} repeats {}; each landmark may be used once",
                           PlaceOf(table, repeat->again), kSideNames[repeat->side],
                           pairs[repeat->again][repeat->side] + context.base,
                           PlaceOf(table, repeat->first));
  }
  Landmarks landmarks;
  for (size_t row = 0; row < pairs.size(); ++row) {
    landmarks.Add(pairs[row], table.names.empty() ? "" : table.names[row]);
    for (size_t side = 0; side < 2 && table.width == 6; ++side)
      landmarks.places[side].emplace_back(&table.values[6 * row + 3 * side]);
  }
  return landmarks;
}

StatusOr<std::vector<uint32_t>> ParseVts(std::string_view bytes, const IndexContext& context,
                                         size_t side) {
  SM_ASSIGN_OR_RETURN(const Table table, ParseNumbers(bytes, {{"vertex"}, {kSideNames[side]}}));
  if (table.width != 1) {
    return InvalidArgument("line {}: there are {} values, must be 1", table.lines[0], table.width);
  }
  return VertexColumn(table, 0, {context.meshes, 1}, side);
}

StatusOr<std::vector<uint32_t>> ParseMask(std::string_view bytes, const IndexContext& context,
                                          size_t side) {
  SM_ASSIGN_OR_RETURN(const Table table,
                      ParseNumbers(bytes, {{"vertex"}, {kSideNames[side]}, {"mask"}}));
  if (table.width != 1)
    return InvalidArgument("line {}: there are {} values, must be 1", table.lines[0], table.width);
  const size_t count = context.meshes[side]->vertex_count();
  const bool is_flags = table.rows() > 2 && std::ranges::all_of(table.values, [](double v) {
                          return v == 0 || v == 1;
                        });
  if (!is_flags) return VertexColumn(table, 0, context, side);
  if (table.rows() != count) {
    return InvalidArgument("it has {} zeros and ones, must have {}, one for each vertex of the {}",
                           table.rows(), count, kSideNames[side]);
  }
  std::vector<uint32_t> vertices = Iota(count);
  std::erase_if(vertices, [&](uint32_t vertex) { return table.values[vertex] == 0; });
  return vertices;
}

std::string FormatMatched(const std::vector<bool>& matched) {
  std::string text;
  for (const bool has_match : matched) text += has_match ? "1\n" : "0\n";
  return text;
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

std::string FormatLandmarks(const Landmarks& landmarks, uint32_t base) {
  const bool has_places = !landmarks.places[kSource].empty() && !landmarks.places[kTarget].empty();
  std::string text = has_places ? "sx,sy,sz,tx,ty,tz,name\n" : "source,target,name\n";
  for (size_t l = 0; l < landmarks.pairs.size(); ++l) {
    for (const size_t side : {kSource, kTarget}) {
      text += has_places ? fmt::format("{},", fmt::join(landmarks.places[side][l], ","))
                         : fmt::format("{},", landmarks.pairs[l][side] + base);
    }
    text += fmt::format("\"{}\"\n", absl::StrReplaceAll(landmarks.names[l], {{"\"", "\"\""}}));
  }
  return text;
}

std::string FormatPairs(const std::vector<VertexPair>& pairs) {
  std::string text;
  for (const auto& [source, target] : pairs) text += fmt::format("{} {}\n", source, target);
  return text;
}

}  // namespace smoothmap
