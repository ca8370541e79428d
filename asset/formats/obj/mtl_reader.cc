#include <algorithm>
#include <map>

#include "asset/formats/obj/obj.h"
#include "asset/text/encoding.h"
#include "asset/text/line_reader.h"

namespace smoothmap {
namespace {

bool IsMapStatement(std::string_view keyword) {
  return IsWord(keyword.substr(0, 4), "map_") || IsWord(keyword, "bump") ||
         IsWord(keyword, "disp") || IsWord(keyword, "norm") || IsWord(keyword, "decal") ||
         IsWord(keyword, "refl");
}

bool IsPlainStatement(std::string_view keyword) {
  constexpr std::array kKnown = {"ka",        "ks", "ke", "ns", "ni", "tf",  "tr",    "illum",
                                 "sharpness", "pr", "pm", "ps", "pc", "pcr", "aniso", "anisor"};
  return std::ranges::any_of(kKnown, [&](const char* known) { return IsWord(keyword, known); });
}

// The file name follows options such as "-s 1 1 1" or "-clamp on", and may hold blanks.
size_t FileNameField(const LineReader& line) {
  size_t field = 1;
  while (field + 2 < line.size() && line[field].starts_with('-')) {
    field += 2;
    while (field + 1 < line.size() && ParseNumber(line[field]).has_value()) ++field;
  }
  return field;
}

double ChannelAt(const LineReader& line, size_t field) {
  return std::clamp(line.Number(std::min(field, line.size() - 1)).value_or(1), 0.0, 1.0);
}

std::string BareName(std::string_view name) {
  return std::string(WithoutComment(name.substr(0, name.find('#'))));
}

class MtlParser {
 public:
  MtlParser(std::string directory, Appearance& appearance)
      : directory_(std::move(directory)), appearance_(appearance) {
    for (Material& material : appearance.materials) {
      by_name_[material.name] = &material;
      by_bare_name_[BareName(material.name)] = &material;
    }
    for (uint32_t i = 0; i < appearance.images.size(); ++i)
      image_at_[appearance.images[i].path] = i;
  }

  void Parse(const LineReader& line) {
    if (IsWord(line[0], "newmtl")) return Begin(std::string(line.Name(1)));
    if (material_ == nullptr || line.size() < 2) return;
    if (IsWord(line[0], "kd")) {
      for (size_t c = 0; c < 3; ++c) material_->colour[c] = ChannelAt(line, 1 + c);
    } else if (IsWord(line[0], "d")) {
      material_->colour[3] = ChannelAt(line, 1);
    } else if (IsMapStatement(line[0])) {
      AddMap(line);
    } else if (IsPlainStatement(line[0])) {
      std::ranges::replace(material_->statements.emplace_back(line.From(0)), '\t', ' ');
    }
    // Maya writes a black colour wherever a texture takes its place.
    Colour& colour = material_->colour;
    if (material_->hides_colours && colour[0] + colour[1] + colour[2] == 0)
      colour = {1, 1, 1, colour[3]};
  }

  const std::set<uint32_t>& defined() const { return defined_; }

 private:
  uint32_t NumberOf(const Material* material) const {
    return material - appearance_.materials.data();
  }

  // A comment may follow the name in one file and not in the other.
  void Begin(const std::string& name) {
    if (by_name_.contains(name)) {
      material_ = by_name_[name];
      *material_ = {.name = name};
    } else {
      const auto& others = name == BareName(name) ? by_bare_name_ : by_name_;
      const auto other = others.find(BareName(name));
      material_ = other == others.end() || defined_.contains(NumberOf(other->second))
                      ? nullptr
                      : other->second;
    }
    if (material_ != nullptr) defined_.insert(NumberOf(material_));
  }

  void AddMap(const LineReader& line) {
    const size_t field = FileNameField(line);
    std::string path(line.FileName(field));
    std::ranges::replace(path, '\\', '/');
    if (!path.starts_with('/')) path.insert(0, directory_);
    const auto [entry, is_new] = image_at_.try_emplace(path, appearance_.images.size());
    if (is_new) appearance_.images.emplace_back().path = path;
    std::string statement(line[0]);
    for (size_t option = 1; option < field; ++option) statement += fmt::format(" {}", line[option]);
    material_->maps.push_back({std::move(statement), entry->second});
    material_->hides_colours = material_->hides_colours || IsWord(line[0], "map_kd");
  }

  std::string directory_;
  Appearance& appearance_;
  std::map<std::string, Material*> by_name_;
  std::map<std::string, Material*> by_bare_name_;
  std::map<std::string, uint32_t> image_at_;
  std::set<uint32_t> defined_;
  Material* material_ = nullptr;
};

}  // namespace

std::set<uint32_t> ParseMtl(std::string_view bytes, const std::string& directory,
                            Appearance& appearance) {
  MtlParser parser(directory, appearance);
  std::string storage;
  for (LineReader line(DecodeText(bytes, storage)); line.Next();) parser.Parse(line);
  return parser.defined();
}

}  // namespace smoothmap
