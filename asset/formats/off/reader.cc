#include <absl/strings/ascii.h>

#include <algorithm>

#include "asset/formats/off/off.h"
#include "asset/formats/plain/plain_mesh.h"
#include "asset/text/encoding.h"
#include "core/base/text.h"

namespace smoothmap {
namespace {

struct OffHeader {
  bool normals = false;
  bool colours = false;
  bool uvs = false;
  std::vector<int64_t> counts;  // vertices, faces, and perhaps edges
};

// "[ST][C][N]OFF" may be missing, and the counts may follow it on its line, even touching it.
StatusOr<OffHeader> ParseOffHeader(LineReader& line) {
  if (!line.Next()) return InvalidArgument("the file is empty");
  OffHeader header;
  size_t field = 0;
  const std::string keyword = absl::AsciiStrToUpper(std::string(line[0]));
  if (const size_t off = keyword.find("OFF"); off != std::string::npos) {
    const std::string prefix = keyword.substr(0, off);
    if (prefix.find_first_not_of("STCN") != std::string::npos || line[0].starts_with("nOFF") ||
        (line.size() > 1 && IsWord(line[1], "binary"))) {
      return line.Error("{} is not read; export plain, 3-D, text OFF", Quoted(line.From(0)));
    }
    header.normals = prefix.find('N') != std::string::npos;
    header.colours = prefix.find('C') != std::string::npos;
    header.uvs = prefix.starts_with("ST");
    field = 1;
    if (const std::string_view joined = line[0].substr(off + 3); !joined.empty()) {
      const std::optional<int64_t> count = ParseWholeNumber(joined);
      if (!count.has_value()) return line.Error("{} is no OFF header", Quoted(line[0]));
      header.counts.push_back(*count);
    } else if (line.size() == 1) {
      if (!line.Next()) return line.Error("the file ends early, before its counts");
      field = 0;
    }
  }
  for (; header.counts.size() < 2 || field < line.size(); ++field) {
    SM_ASSIGN_OR_RETURN(const int64_t count, line.WholeNumber(field));
    header.counts.push_back(count);
  }
  const Status status = CheckCounts(header.counts[0], header.counts[1]);
  if (!status.ok()) return line.Error("{}", MessageOf(status));
  return header;
}

Status ParseOffVertex(const LineReader& line, const OffHeader& header, PlainMesh& mesh) {
  SM_RETURN_IF_ERROR(mesh.AddVertex(line, 0));
  const size_t colour_field = header.normals ? 6 : 3;
  const size_t fixed_fields = colour_field + (header.uvs ? 2 : 0);
  if (header.colours && line.size() >= fixed_fields + 3) {
    SM_RETURN_IF_ERROR(
        mesh.AddColour(line, colour_field, std::min<size_t>(line.size() - fixed_fields, 4)));
  } else if (!header.colours && line.size() == 4 && line[0] == "3") {
    return line.Error("this is a face, but the header counts {} vertices and {} came before it",
                      header.counts[0], mesh.vertex_count() - 1);
  }
  for (size_t field = 3; header.normals && field < 6; ++field)
    mesh.normals.values.push_back(line.Number(field).value_or(0));
  if (!header.uvs) return OkStatus();
  const size_t uv_field = std::max(line.size(), fixed_fields) - 2;
  SM_ASSIGN_OR_RETURN(const double u, line.Number(uv_field));
  SM_ASSIGN_OR_RETURN(const double v, line.Number(uv_field + 1));
  mesh.AddUv(u, v);
  return OkStatus();
}

Status ParseOffFace(const LineReader& line, PlainMesh& mesh) {
  SM_ASSIGN_OR_RETURN(const int64_t corners, line.WholeNumber(0));
  for (int64_t corner = 0; corner < corners; ++corner) {
    SM_ASSIGN_OR_RETURN(const int64_t vertex, line.WholeNumber(corner + 1));
    if (vertex < 0 || vertex >= static_cast<int64_t>(mesh.vertex_count())) {
      return line.Error("face {} has index {}, must be from 0 to below the vertex count {}",
                        mesh.polygons.size(), vertex, mesh.vertex_count());
    }
    mesh.polygons.items.push_back(vertex);
  }
  const Status status = mesh.EndPolygon();
  return status.ok() ? status : line.Error("{}", MessageOf(status));
}

}  // namespace

StatusOr<Scene> ParseOff(std::string_view bytes, const StopCheck& stop) {
  std::string storage;
  LineReader line(DecodeText(bytes, storage), stop);
  SM_ASSIGN_OR_RETURN(const OffHeader header, ParseOffHeader(line));
  PlainMesh mesh;
  // No file holds more numbers than bytes, whatever its header says.
  mesh.positions.reserve(std::min<size_t>(3 * header.counts[0], bytes.size()));
  mesh.polygons.items.reserve(std::min<size_t>(3 * header.counts[1], bytes.size()));
  for (int64_t vertex = 0; vertex < header.counts[0]; ++vertex) {
    if (!line.Next())
      return line.Error("the file ends early, after {} of {} vertices", vertex, header.counts[0]);
    SM_RETURN_IF_ERROR(ParseOffVertex(line, header, mesh));
  }
  for (int64_t face = 0; face < header.counts[1]; ++face) {
    if (!line.Next())
      return line.Error("the file ends early, after {} of {} faces", face, header.counts[1]);
    SM_RETURN_IF_ERROR(ParseOffFace(line, mesh));
  }
  // A list of edges may follow, but more faces mean that the header is wrong.
  if (line.Next() && line.size() > 3) {
    return line.Error("the header counts {} faces, but more follow", header.counts[1]);
  }
  return std::move(mesh).Finish();
}

}  // namespace smoothmap
