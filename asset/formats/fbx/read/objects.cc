#include "asset/formats/fbx/read/objects.h"

#include <absl/strings/str_replace.h>

#include "asset/formats/fbx/conventions.h"
#include "asset/text/encoding.h"
#include "core/base/text.h"

namespace smoothmap::fbx {
namespace {

// Text has "Model::arm", and binary has "arm", two bytes and "Model".
std::string NameOf(const Record& record, bool is_text) {
  std::string_view name = record.Text(1);
  if (!is_text) name = name.substr(0, name.find(std::string_view("\0\1", 2)));
  if (const size_t colons = name.find("::"); is_text && colons != std::string_view::npos)
    name.remove_prefix(colons + 2);
  std::string text = FromWindows1252(name);
  if (is_text && text.find('&') != std::string::npos)
    text = absl::StrReplaceAll(text, {{"&quot;", "\""}});
  return text;
}

}  // namespace

const Record& Properties::Find(std::string_view name) const {
  for (const Record& entry : list_->children) {
    if (entry.Text() == name) return entry;
  }
  static const Record none{};
  if (defaults_ == nullptr) return none;
  const auto found = defaults_->find(name);
  return found == defaults_->end() ? none : *found->second;
}

Vec3 Properties::Vector(std::string_view name, const Vec3& fallback) const {
  const Record& entry = Find(name);
  return {entry.Real(kFirst, fallback[0]), entry.Real(kFirst + 1, fallback[1]),
          entry.Real(kFirst + 2, fallback[2])};
}

std::vector<const Object*> Object::PartsOf(std::string_view of_kind,
                                           std::string_view of_subkind) const {
  std::vector<const Object*> found;
  for (const auto& [part, property] : parts) {
    if (property.empty() && part->kind == of_kind &&
        (of_subkind.empty() || part->subkind == of_subkind))
      found.push_back(part);
  }
  return found;
}

std::string Object::Title() const {
  return fmt::format("{} {}", Printable(kind),
                     name.empty() ? std::to_string(record->Whole()) : Quoted(name));
}

Status Objects::Read(const Record& file, bool is_text, Budget& budget) {
  is_text_ = is_text;
  SM_RETURN_IF_ERROR(
      CheckVersion(file["FBXHeaderExtension"]["FBXVersion"].Whole(0, kFirstVersion)));
  for (const char* needed : {"Objects", "Connections"}) {
    if (!file[needed].exists())
      return InvalidArgument("it has no FBX record \"{}\"; is it cut short?", needed);
  }
  for (const Record& type : file["Definitions"].children) {
    for (const Record& entry : type["PropertyTemplate"]["Properties70"].children)
      defaults_[type.Text()].try_emplace(entry.Text(), &entry);
  }
  static const Record root{"Model"};
  absl::flat_hash_map<int64_t, Object*> by_id;
  by_id[0] = &all_.emplace_back(Object{&root, kRootName, root.name, "", Properties(root)});
  for (const Record& record : file["Objects"].children) {
    SM_RETURN_IF_ERROR(budget.Pay(2 * sizeof(Object) + 3 * record.Text(1).size()));
    const auto defaults = defaults_.find(record.name);
    all_.push_back({&record, NameOf(record, is_text), record.name, record.Text(2),
                    Properties(record, defaults == defaults_.end() ? nullptr : &defaults->second)});
    if (record.Whole() != 0) by_id[record.Whole()] = &all_.back();
  }
  for (const Record& connection : file["Connections"].children) {
    const bool is_to_a_property = connection.Text() == "OP";
    if (!is_to_a_property && connection.Text() != "OO") continue;
    const auto part = by_id.find(connection.Whole(1));
    const auto owner = by_id.find(connection.Whole(2, -1));
    // Exporters leave connections to what they did not write.
    if (part == by_id.end() || owner == by_id.end() || part->first == 0) continue;
    SM_RETURN_IF_ERROR(budget.Pay(4 * sizeof(Object::Link)));
    const std::string_view property = is_to_a_property ? connection.Text(3) : "";
    owner->second->parts.push_back({part->second, property});
    part->second->owners.push_back({owner->second, property});
  }
  return OkStatus();
}

}  // namespace smoothmap::fbx
