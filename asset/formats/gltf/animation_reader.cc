#include <algorithm>

#include "asset/formats/gltf/accessors.h"
#include "asset/formats/gltf/constants.h"
#include "asset/formats/gltf/reading.h"

namespace smoothmap::gltf {
namespace {

// Exporters repeat a time to make a jump, which glTF forbids.
void MakeRising(std::vector<float>& times) {
  for (size_t k = 1; k < times.size(); ++k) {
    if (times[k] > times[k - 1]) continue;
    if (times[k] < times[k - 1] - 1e-4F)
      Refuse("its time falls from {} to {}", times[k - 1], times[k]);
    times[k] = std::nextafter(times[k - 1], INFINITY);
  }
}

// `width` is that of a key, or 0 if any will do.
Keys ReadKeys(Document& document, const Json& sampler, size_t width, size_t& accessor_width) {
  const std::string name = sampler.value("interpolation", "LINEAR");
  const size_t kind = std::ranges::find(kInterpolationNames, name) - kInterpolationNames.begin();
  if (kind == kInterpolationNames.size()) Refuse("{} is no interpolation", Quoted(name));
  const Attribute times = ReadAccessor(document, sampler.at("input"), 1, 1);
  const Attribute values = ReadAccessor(document, sampler.at("output"), 1, 4);
  accessor_width = values.width;
  Keys keys{static_cast<Interpolation>(kind),
            {times.values.begin(), times.values.end()},
            {values.values.begin(), values.values.end()}};
  const size_t rows = keys.times.size() * keys.rows_per_key();
  if (rows == 0 || keys.values.empty() ||
      keys.values.size() != rows * (width > 0 ? width : keys.width()))
    Refuse("its {} values do not fit its {} times", keys.values.size(), keys.times.size());
  MakeRising(keys.times);
  return keys;
}

Channel ReadChannel(Document& document, const Json& json, const Json& samplers,
                    const Scene& scene) {
  const Json& target = ObjectIn(json, "target");
  Channel channel;
  channel.node = document.OptionalIndex("nodes", target, "node");
  channel.path = static_cast<Channel::Path>(
      std::ranges::find(kPathNames, target.at("path").get<std::string>()) - kPathNames.begin());
  if (channel.node == kNone) channel.path = Channel::kOther;
  size_t width = channel.path == Channel::kRotation ? 4 : channel.moves_node() ? 3 : 0;
  if (channel.path == Channel::kWeights) {
    const uint32_t mesh = scene.nodes[channel.node].mesh;
    width = mesh == kNone ? 0 : scene.meshes[mesh].morph_names.size();
    if (width == 0) Refuse("nodes[{}] has no morph targets", channel.node);
  }
  size_t accessor_width = 0;
  channel.keys = ReadKeys(document, samplers.at(AsCount(json.at("sampler"), "sampler")), width,
                          accessor_width);
  if (channel.path == Channel::kOther) {
    channel.node = kNone;
    channel.other = {{"target", target}, {"width", accessor_width}};
  }
  return channel;
}

}  // namespace

void ReadAnimations(Document& document, Scene& scene) {
  size_t index = 0;
  for (const Json& json : ListIn(document.json(), "animations")) {
    Animation animation{TextOr(Member(json, "name")),
                        {},
                        RestOf(json, {"name", "channels", "samplers"}, scene.notes)};
    const Json& channels = ListIn(json, "channels");
    std::set<std::pair<uint32_t, Channel::Path>> driven;
    for (size_t c = 0; c < channels.size(); ++c) {
      OrLeftOut(fmt::format("animations[{}].channels[{}]", index, c), scene.notes, [&] {
        Channel channel = ReadChannel(document, channels[c], ListIn(json, "samplers"), scene);
        if (channel.node != kNone && !driven.emplace(channel.node, channel.path).second)
          Refuse("an earlier channel has the same target");
        animation.channels.push_back(std::move(channel));
      });
    }
    if (!animation.channels.empty()) scene.animations.push_back(std::move(animation));
    ++index;
  }
}

}  // namespace smoothmap::gltf
