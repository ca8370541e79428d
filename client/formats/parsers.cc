#include "client/formats/parsers.h"

#include <algorithm>

namespace smoothmap {
namespace {

constexpr float kUnset = -1;
constexpr Colour kUnsetColour = {kUnset, kUnset, kUnset, kUnset};

}  // namespace

Status AddVertex(const LineReader& line, size_t field, Asset& asset) {
  for (size_t axis = 0; axis < 3; ++axis) {
    SM_ASSIGN_OR_RETURN(const double value, line.Number(field + axis));
    asset.positions.push_back(value);
  }
  return CheckCounts(asset.vertex_count(), 0);
}

Status AddColour(const LineReader& line, size_t field, size_t count, Asset& asset) {
  asset.colours.resize(asset.vertex_count(), kUnsetColour);
  for (size_t channel = 0; channel < count; ++channel) {
    SM_ASSIGN_OR_RETURN(const double value, line.Number(field + channel));
    asset.colours.back()[channel] = static_cast<float>(std::clamp(value, 0.0, 255.0));
  }
  return OkStatus();
}

void NormaliseColours(Asset& asset) {
  if (asset.colours.empty()) return;
  asset.colours.resize(asset.vertex_count(), kUnsetColour);
  float greatest = 0;
  for (const Colour& colour : asset.colours)
    greatest = std::max(greatest, std::ranges::max(colour));
  const float full = greatest > 1.5F ? 255 : 1;
  for (Colour& colour : asset.colours) {
    for (float& channel : colour) channel = channel == kUnset ? 1 : std::min(channel / full, 1.0F);
  }
}

}  // namespace smoothmap
