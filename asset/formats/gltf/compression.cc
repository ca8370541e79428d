#include "asset/formats/gltf/compression.h"

#include <draco/compression/decode.h>
#include <draco/compression/point_cloud/point_cloud_decoder.h>
#include <draco/core/varint_decoding.h>
#include <draco/metadata/metadata_decoder.h>
#include <meshoptimizer.h>

#include "asset/formats/gltf/accessors.h"
#include "asset/formats/gltf/constants.h"

namespace smoothmap::gltf {
namespace {

// The library asserts what these check.
void ApplyFilter(const std::string& filter, size_t count, size_t stride, std::string& bytes) {
  if (filter == "OCTAHEDRAL" && (stride == 4 || stride == 8)) {
    meshopt_decodeFilterOct(bytes.data(), count, stride);
  } else if (filter == "QUATERNION" && stride == 8) {
    meshopt_decodeFilterQuat(bytes.data(), count, stride);
  } else if (filter == "EXPONENTIAL") {
    meshopt_decodeFilterExp(bytes.data(), count, stride);
  } else if (filter != "NONE") {
    Refuse("there is no filter {} for a byteStride of {}", Quoted(filter), stride);
  }
}

// The decoder allocates for the vertices and faces that the stream declares, before it reads them.
std::pair<size_t, size_t> DeclaredCounts(std::string_view bytes) {
  draco::DecoderBuffer buffer;
  buffer.Init(bytes.data(), bytes.size());
  draco::DracoHeader header;
  if (!draco::PointCloudDecoder::DecodeHeader(&buffer, &header).ok())
    Refuse("it is not Draco data");
  if (header.version_major != 2 || header.version_minor != 2 ||
      header.encoder_type != draco::TRIANGULAR_MESH) {
    Refuse("it must be a mesh in version 2.2 of Draco's format, as glTF asks");
  }
  buffer.set_bitstream_version(DRACO_BITSTREAM_VERSION(2, 2));
  draco::GeometryMetadata metadata;
  uint8_t traversal = 0;
  uint32_t vertices = 0;
  uint32_t faces = 0;
  const bool read = ((header.flags & METADATA_FLAG_MASK) == 0 ||
                     draco::MetadataDecoder().DecodeGeometryMetadata(&buffer, &metadata)) &&
                    (header.encoder_method != draco::MESH_EDGEBREAKER_ENCODING ||
                     (buffer.Decode(&traversal) && draco::DecodeVarint(&vertices, &buffer))) &&
                    draco::DecodeVarint(&faces, &buffer) &&
                    (header.encoder_method == draco::MESH_EDGEBREAKER_ENCODING ||
                     draco::DecodeVarint(&vertices, &buffer));
  if (!read) Refuse("it ends early, in its header");
  return {vertices, faces};
}

Attribute DracoAttribute(Document& document, const draco::Mesh& mesh, const Json& id,
                         const Json& accessor) {
  const draco::PointAttribute* const stored = mesh.GetAttributeByUniqueId(AsCount(id, "an id"));
  Attribute attribute{WidthOf(accessor), {}, {}};
  if (stored == nullptr || attribute.width == 0 || stored->num_components() != attribute.width)
    Refuse("it has no attribute {} of {} components", id.dump(), attribute.width);
  if (stored->data_type() == draco::DT_BOOL)  // the library would read any byte as a bool
    Refuse("attribute {} holds truth values, which glTF does not have", id.dump());
  // The accessor decides whether integers are normalised, but the library goes by its own flag.
  const size_t type = CountIn(accessor, "componentType", 0);
  const bool scaled = accessor.value("normalized", false) && !stored->normalized() &&
                      draco::IsDataTypeIntegral(stored->data_type());
  const double full = !scaled          ? 1
                      : type == kInt8  ? 127
                      : type == kUint8 ? 255
                      : type == kInt16 ? 32767
                                       : 65535;
  document.Spend(attribute.width * mesh.num_points());
  attribute.values.resize(attribute.width * mesh.num_points());
  for (uint32_t point = 0; point < mesh.num_points(); ++point) {
    const draco::AttributeValueIndex index = stored->mapped_index(draco::PointIndex(point));
    if (index.value() >= stored->size() || !stored->ConvertValue(index, attribute[point].data()))
      Refuse("attribute {} has no value for vertex {}", id.dump(), point);
    for (double& value : attribute[point]) {
      if (!(std::abs(value) <= std::numeric_limits<float>::max()))
        Refuse("attribute {} holds {} at vertex {}, must be finite", id.dump(), value, point);
      if (scaled) value = std::max(value / full, -1.0);
    }
  }
  return attribute;
}

}  // namespace

std::string DecodeMeshopt(Document& document, const Json& extension, std::string_view compressed) {
  const size_t count = AsCount(extension.at("count"), "count");
  const size_t stride = AsCount(extension.at("byteStride"), "byteStride");
  const std::string mode = extension.at("mode");
  const bool fits = mode == "ATTRIBUTES"
                        ? stride > 0 && stride <= 256 && stride % 4 == 0
                        : (stride == 2 || stride == 4) &&
                              (mode == "INDICES" || (mode == "TRIANGLES" && count % 3 == 0));
  if (!fits) Refuse("there is no mode {} for {} elements of {} bytes", Quoted(mode), count, stride);
  // The format cannot pack more than this into a byte.
  constexpr size_t kGreatestRatio = 64;
  if (count * stride > kGreatestRatio * compressed.size()) {
    Refuse("{} elements of {} bytes cannot come from {} bytes", count, stride, compressed.size());
  }
  document.Spend(count * stride / sizeof(double));
  std::string bytes(count * stride, '\0');
  using Decoder = int (*)(void*, size_t, size_t, const unsigned char*, size_t);
  const Decoder decode = mode == "ATTRIBUTES"  ? meshopt_decodeVertexBuffer
                         : mode == "TRIANGLES" ? Decoder{meshopt_decodeIndexBuffer}
                                               : Decoder{meshopt_decodeIndexSequence};
  if (decode(bytes.data(), count, stride, reinterpret_cast<const unsigned char*>(compressed.data()),
             compressed.size()) != 0) {
    Refuse("its data is damaged, or of a later version");
  }
  if (mode == "ATTRIBUTES") ApplyFilter(extension.value("filter", "NONE"), count, stride, bytes);
  return bytes;
}

DracoPrimitive DecodeDraco(Document& document, const Json& primitive) {
  const Json& extension = primitive.at("extensions").at(kDraco);
  const std::string_view bytes = document.BufferView(extension.at("bufferView"));
  const auto [vertices, faces] = DeclaredCounts(bytes);
  CheckLimit(CheckCounts(vertices, faces));
  if (primitive.contains("indices")) {
    const size_t corners = CountIn(document.Item("accessors", primitive["indices"]), "count", 0);
    if (faces > corners)
      Refuse("it declares {} faces, but its accessor {} corners", faces, corners);
  }
  document.Spend(12 * faces + 4 * vertices);  // the decoder's tables
  draco::DecoderBuffer buffer;
  buffer.Init(bytes.data(), bytes.size());
  const auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
  if (!decoded.ok()) Refuse("its data is damaged: {}", decoded.status().error_msg_string());
  const draco::Mesh& mesh = *decoded.value();

  DracoPrimitive result;
  for (uint32_t f = 0; f < mesh.num_faces(); ++f) {
    for (const draco::PointIndex& point : mesh.face(draco::FaceIndex(f)))
      result.corners.push_back(point.value());
  }
  for (const auto& [name, id] : ObjectIn(extension, "attributes").items()) {
    const Json& accessor = document.Item("accessors", primitive.at("attributes").at(name));
    result.attributes[name] = DracoAttribute(document, mesh, id, accessor);
  }
  return result;
}

}  // namespace smoothmap::gltf
