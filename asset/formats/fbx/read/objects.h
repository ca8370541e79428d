// The objects of an FBX file, joined by its connections.
#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/node_hash_map.h>

#include <deque>

#include "asset/formats/fbx/records/record.h"
#include "core/numeric/dense/geometry.h"

namespace smoothmap::fbx {

// A "Properties70" record, over the defaults that the file gives for that kind of object.
class Properties {
 public:
  using Defaults = absl::flat_hash_map<std::string_view, const Record*>;

  explicit Properties(const Record& owner, const Defaults* defaults = nullptr)
      : list_(&owner["Properties70"]), defaults_(defaults) {}

  int64_t Whole(std::string_view name, int64_t fallback) const {
    return Find(name).Whole(kFirst, fallback);
  }
  double Real(std::string_view name, double fallback) const {
    return Find(name).Real(kFirst, fallback);
  }
  Vec3 Vector(std::string_view name, const Vec3& fallback) const;
  std::string_view Text(std::string_view name) const { return Find(name).Text(kFirst); }
  size_t size() const { return list_->children.size(); }

 private:
  static constexpr size_t kFirst = 4;  // after a name, two types and flags

  const Record& Find(std::string_view name) const;

  const Record* list_;
  const Defaults* defaults_;
};

struct Object {
  struct Link {
    const Object* object;
    std::string_view property;  // of the owner; empty if the link is to the owner as a whole
  };

  const Record* record;
  std::string name;
  std::string_view kind;     // "Model"
  std::string_view subkind;  // "LimbNode"
  Properties properties;
  // In the order of the connections.
  std::vector<Link> parts = {};
  std::vector<Link> owners = {};

  const Record& operator[](std::string_view child) const { return (*record)[child]; }
  // Without a subkind, of any.
  std::vector<const Object*> PartsOf(std::string_view of_kind,
                                     std::string_view of_subkind = "") const;
  // For messages: Model "arm".
  std::string Title() const;
  // For each use, since looking anything up in it takes a pass over its lists.
  size_t Price() const {
    return 64 + 8 * (record->children.size() + properties.size() + parts.size()) + name.size();
  }
};

class Objects {
 public:
  // `file` must outlive it.
  Status Read(const Record& file, bool is_text, Budget& budget);

  // The first is the scene's root.
  const std::deque<Object>& all() const { return all_; }
  bool is_text() const { return is_text_; }

 private:
  std::deque<Object> all_;
  absl::node_hash_map<std::string_view, Properties::Defaults> defaults_;  // by kind
  bool is_text_ = false;
};

}  // namespace smoothmap::fbx
