#include "asset/image/jpeg.h"

#include <stb/stb_image_write.h>

namespace smoothmap {

std::string FormatJpeg(const Pixels& pixels) {
  constexpr int kQuality = 85;
  std::string bytes;
  const auto append = [](void* to, void* data, int size) {
    static_cast<std::string*>(to)->append(static_cast<const char*>(data), size);
  };
  stbi_write_jpg_to_func(append, &bytes, pixels.width, pixels.height, 4, pixels.texels.data(),
                         kQuality);
  return bytes;
}

}  // namespace smoothmap
