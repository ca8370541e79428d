#include "asset/formats/fbx/archive.h"

#include <cstring>
#include <type_traits>

namespace smoothmap {
namespace {

constexpr std::string_view kArchiveTag = "smoothmap scene " SMOOTHMAP_VERSION "\n";

auto Fields(Attribute& x) { return std::tie(x.width, x.values, x.corner_rows); }
auto Fields(IndexLists& x) { return std::tie(x.starts, x.items); }
auto Fields(SkinTable& x) { return std::tie(x.width, x.influences); }
auto Fields(SparseRows& x) { return std::tie(x.width, x.vertices, x.values); }
auto Fields(Geometry& x) {
  return std::tie(x.positions, x.polygons, x.polygon_materials, x.attributes, x.skin, x.targets);
}
auto Fields(Primitive& x) { return std::tie(x.geometry, x.first_polygon, x.end_polygon); }
auto Fields(SceneMesh& x) { return std::tie(x.name, x.geometries, x.primitives, x.morph_names); }
auto Fields(Transform& x) { return std::tie(x.translation, x.rotation.coeffs(), x.scale); }
auto Fields(Node& x) { return std::tie(x.name, x.children, x.transform, x.mesh, x.skin); }
auto Fields(Eigen::Affine3d& x) { return std::tie(x.matrix()); }
auto Fields(Skin& x) { return std::tie(x.joints, x.inverse_binds); }
auto Fields(Channel& x) { return std::tie(x.node, x.path, x.keys.times, x.keys.values); }
auto Fields(Animation& x) { return std::tie(x.name, x.channels); }
auto Fields(Image& x) { return std::tie(x.path, x.bytes); }
auto Fields(MaterialMap& x) { return std::tie(x.statement, x.image); }
auto Fields(Material& x) {
  return std::tie(x.name, x.colour, x.statements, x.maps, x.hides_colours);
}
auto Fields(Scene& x) {
  return std::tie(x.root_lists[0].roots, x.nodes, x.meshes, x.skins, x.animations,
                  x.appearance.materials, x.appearance.images);
}

// Walks a value to write it, or to read it: one walk, so that the two cannot disagree.
class Archive {
 public:
  Archive() = default;
  explicit Archive(std::string_view bytes) : unread_(bytes), reading_(true) {}

  template <typename T>
  void operator()(T& value) {
    if constexpr (requires { Fields(value); }) {
      std::apply([this](auto&... fields) { ((*this)(fields), ...); }, Fields(value));
    } else if constexpr (std::is_same_v<T, bool> || std::is_enum_v<T>) {
      auto number = static_cast<uint8_t>(value);
      Bytes(&number, 1);
      value = static_cast<T>(number % 4);  // all that FBX uses
    } else if constexpr (requires { typename T::mapped_type; }) {
      std::vector<std::pair<std::string, typename T::mapped_type>> entries;
      entries.reserve(value.size());
      for (auto& [name, item] : value) entries.emplace_back(name, std::move(item));
      List(entries);
      if (reading_) value = {entries.begin(), entries.end()};
    } else if constexpr (requires { value.second; }) {
      (*this)(value.first);
      (*this)(value.second);
    } else if constexpr (requires { value.shrink_to_fit(); }) {
      List(value);
    } else if constexpr (requires { value.data(); }) {
      Bytes(value.data(), sizeof(*value.data()) * value.size());
    } else {
      Bytes(&value, sizeof(T));
    }
  }

  bool whole() const { return whole_ && unread_.empty(); }
  std::string written;

 private:
  template <typename T>
  void List(T& list) {
    using Item = typename T::value_type;
    uint64_t size = list.size();
    Bytes(&size, sizeof(size));
    if constexpr (std::is_trivially_copyable_v<Item>) {
      whole_ = whole_ && (!reading_ || size <= unread_.size() / sizeof(Item));
      list.resize(whole_ ? size : 0);
      Bytes(list.data(), sizeof(Item) * list.size());
    } else {
      for (size_t i = 0; i < size && whole_; ++i) (*this)(reading_ ? list.emplace_back() : list[i]);
    }
  }

  void Bytes(void* data, size_t size) {
    if (size == 0) return;
    if (!reading_) {
      written.append(static_cast<const char*>(data), size);
    } else if ((whole_ = whole_ && size <= unread_.size())) {
      std::memcpy(data, unread_.data(), size);
      unread_.remove_prefix(size);
    }
  }

  std::string_view unread_;
  bool reading_ = false;
  bool whole_ = true;
};

}  // namespace

std::string PackScene(Scene scene) {
  Archive archive;
  archive.written = kArchiveTag;
  std::vector<std::string> notes = scene.notes.lines();
  archive(scene);
  archive(notes);
  return std::move(archive.written);
}

StatusOr<Scene> UnpackScene(std::string_view bytes) {
  if (!bytes.starts_with(kArchiveTag))
    return InvalidArgument("smoothmap-fbx is of another release");
  Archive archive(bytes.substr(kArchiveTag.size()));
  Scene scene;
  std::vector<std::string> notes;
  archive(scene);
  archive(notes);
  if (!archive.whole()) return InvalidArgument("smoothmap-fbx gave a damaged scene");
  for (const std::string& note : notes) scene.notes.Add("{}", note);
  return scene;
}

}  // namespace smoothmap
