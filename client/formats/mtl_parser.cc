#include <algorithm>
#include <map>

#include "client/formats/parsers.h"
#include "client/text/encoding.h"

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

void AddMap(const LineReader& line, const std::string& directory, Material& material,
            std::vector<Image>& images) {
  const size_t field = FileNameField(line);
  std::string path(line.From(field));
  std::ranges::replace(path, '\\', '/');
  if (!path.starts_with('/')) path.insert(0, directory);
  const uint32_t image = std::ranges::find(images, path, &Image::path) - images.begin();
  if (image == images.size()) images.push_back({path, ""});
  material.maps.emplace_back(std::string(line[0].begin(), line[field - 1].end()), image);
  if (IsWord(line[0], "map_kd")) material.colour_image = image;
}

float ChannelAt(const LineReader& line, size_t field) {
  return static_cast<float>(
      std::clamp(line.Number(std::min(field, line.size() - 1)).value_or(1), 0.0, 1.0));
}

}  // namespace

void ParseMtl(std::string_view bytes, const std::string& directory, Appearance& appearance) {
  std::map<std::string, Material*, std::less<>> by_name;
  for (Material& material : appearance.materials) by_name[material.name] = &material;
  std::string storage;
  Material* material = nullptr;
  for (LineReader line(DecodeText(bytes, storage)); line.Next();) {
    if (IsWord(line[0], "newmtl")) {
      const auto entry = by_name.find(line.From(1));
      material = entry == by_name.end() ? nullptr : entry->second;
    } else if (material == nullptr || line.size() < 2) {
      continue;
    } else if (IsWord(line[0], "kd")) {
      for (size_t c = 0; c < 3; ++c) material->colour[c] = ChannelAt(line, 1 + c);
    } else if (IsWord(line[0], "d")) {
      material->colour[3] = ChannelAt(line, 1);
    } else if (IsMapStatement(line[0])) {
      AddMap(line, directory, *material, appearance.images);
    } else if (IsPlainStatement(line[0])) {
      std::string& statement = material->statements.emplace_back(line.From(0));
      std::ranges::replace(statement, '\t', ' ');
    }
  }
}

}  // namespace smoothmap
