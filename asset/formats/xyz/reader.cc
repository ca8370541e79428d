#include <algorithm>

#include "asset/formats/plain/plain_mesh.h"
#include "asset/formats/xyz/xyz.h"
#include "asset/text/encoding.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

// Moves to the first point. It may follow a count, and a header that starts with x, y and z.
StatusOr<std::optional<int64_t>> SkipXyzHeader(LineReader& line) {
  std::optional<int64_t> count;
  for (bool has_header = false; line.Next();) {
    if (line.size() == 1 && !count.has_value()) {
      SM_ASSIGN_OR_RETURN(count, line.WholeNumber(0));
    } else if (ParseNumber(line[0]).has_value() || std::exchange(has_header, true)) {
      return count;
    } else if (line.size() < 3 || !IsWord(line[0], "x") || !IsWord(line[1], "y") ||
               !IsWord(line[2], "z")) {
      return line.Error("{} is no point, and no header that starts with x, y and z",
                        Quoted(line.From(0)));
    }
  }
  return InvalidArgument("it holds no points");
}

bool IsAHole(const LineReader& line) {
  for (size_t axis = 0; axis < 3 && line.size() >= 3; ++axis) {
    const bool ends_in_a_letter =
        line[axis].back() > '9';  // which spares most lines a second parse
    if (ends_in_a_letter && !std::isfinite(ParseNumber(line[axis]).value_or(0))) return true;
  }
  return false;
}

// Only their values tell what further columns are.
void TakeNormalsAndColours(const Attribute& further, PlainMesh& cloud, Notes& notes) {
  const auto all = [&](size_t column, const auto& test) {
    for (size_t row = 0; row < further.rows(); ++row) {
      if (!test(Vec3(&further[row][column]))) return false;
    }
    return true;
  };
  const auto is_normal = [](const Vec3& v) {
    return v.isZero(0) || v.hasNaN() || std::abs(v.norm() - 1) < 0.01;
  };
  const auto is_fraction = [](const Vec3& v) { return (v.array() >= 0 && v.array() <= 1).all(); };
  const auto is_byte = [](const Vec3& v) {
    return (v.array() >= 0 && v.array() <= 255 && v.array() == v.array().round()).all();
  };
  // A single column before them is an intensity.
  const size_t first = further.width % 3 == 1 ? 1 : 0;
  size_t taken = 0;
  for (size_t column = first; column + 3 <= further.width && further.width % 3 < 2; column += 3) {
    const bool may_be_colour = all(column, is_byte) || all(column, is_fraction);
    const bool normals = cloud.normals.values.empty() && !may_be_colour && all(column, is_normal);
    if (!normals && !(may_be_colour && cloud.colours.empty())) continue;
    taken += 3;
    for (size_t row = 0; row < further.rows(); ++row) {
      const std::span<const double> v = further[row].subspan(column, 3);
      if (normals) cloud.normals.values.insert(cloud.normals.values.end(), v.begin(), v.end());
      if (!normals) cloud.colours.push_back({v[0], v[1], v[2], PlainMesh::kUnset});
    }
  }
  if (taken < further.width)
    notes.Add("{} of its columns are no normals or colours, and are not read",
              further.width - taken);
}

}  // namespace

StatusOr<Scene> ParseXyz(std::string_view bytes, const StopCheck& stop) {
  std::string storage;
  LineReader line(DecodeText(bytes, storage), stop);
  SM_ASSIGN_OR_RETURN(const std::optional<int64_t> count, SkipXyzHeader(line));
  const size_t first_line = line.number();
  const size_t width = line.size();
  PlainMesh cloud;
  Attribute further{std::max<size_t>(width, 3) - 3, {}, {}};
  do {
    const bool is_a_hole = IsAHole(line);
    if (is_a_hole) {
      cloud.positions.resize(cloud.positions.size() + 3, NAN);
    } else {
      SM_RETURN_IF_ERROR(cloud.AddVertex(line, 0));
    }
    if (line.size() != width)
      return line.Error("there are {} values, but line {} has {}", line.size(), first_line, width);
    for (size_t field = 3; field < width; ++field)
      further.values.push_back(is_a_hole ? 0 : ParseNumber(line[field]).value_or(NAN));
  } while (line.Next());
  if (count.has_value() && *count != static_cast<int64_t>(cloud.vertex_count()))
    return InvalidArgument("it counts {} points, but has {}", *count, cloud.vertex_count());
  Notes notes;
  TakeNormalsAndColours(further, cloud, notes);
  SM_RETURN_IF_ERROR(CheckCounts(cloud.vertex_count(), 0));
  SM_RETURN_IF_ERROR(cloud.FillHoles(notes));
  Scene scene = std::move(cloud).Finish();
  scene.notes = std::move(notes);
  return scene;
}

}  // namespace smoothmap
