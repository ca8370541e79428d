#include "asset/image/png.h"

#include <zlib.h>

#include <algorithm>
#include <memory>

namespace smoothmap {
namespace {

std::string BigEndian(uint32_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16),
          static_cast<char>(value >> 8), static_cast<char>(value)};
}

void AddChunk(std::string_view type, std::string_view content, std::string& png) {
  png += BigEndian(content.size());
  const size_t start = png.size();
  png.append(type).append(content);
  png += BigEndian(crc32_z(0, reinterpret_cast<const Bytef*>(&png[start]), png.size() - start));
}

// Of three neighbours, the one nearest to the plane through them.
int Paeth(int left, int above, int corner) {
  const int from_left = std::abs(above - corner);
  const int from_above = std::abs(left - corner);
  const int from_corner = std::abs(left + above - 2 * corner);
  if (from_left <= std::min(from_above, from_corner)) return left;
  return from_above <= from_corner ? above : corner;
}

void FilterRow(const Pixels& pixels, size_t y, size_t channels, std::vector<Bytef>& row) {
  constexpr Bytef kPaethFilter = 4;
  row[0] = kPaethFilter;
  Pixels::Texel left{};
  Pixels::Texel corner{};
  for (size_t x = 0; x < static_cast<size_t>(pixels.width); ++x) {
    const Pixels::Texel own = pixels.texels[y * pixels.width + x];
    const Pixels::Texel above = y > 0 ? pixels.texels[(y - 1) * pixels.width + x] : Pixels::Texel{};
    for (size_t c = 0; c < channels; ++c)
      row[1 + channels * x + c] = own[c] - Paeth(left[c], above[c], corner[c]);
    left = own;
    corner = above;
  }
}

}  // namespace

std::string FormatPng(const Pixels& pixels, const StopCheck& stop) {
  constexpr int kLevel = 4;  // higher ones take twice the time for a few percent
  const bool opaque =
      std::ranges::all_of(pixels.texels, [](const Pixels::Texel& t) { return t[3] == 255; });
  const size_t channels = opaque ? 3 : 4;
  std::string png = "\x89PNG\r\n\x1a\n";
  const char colour_type = opaque ? 2 : 6;
  AddChunk(
      "IHDR",
      BigEndian(pixels.width) + BigEndian(pixels.height) + std::string{8, colour_type, 0, 0, 0},
      png);

  z_stream stream{};
  if (deflateInit(&stream, kLevel) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> owned(&stream, deflateEnd);
  std::vector<Bytef> row(1 + channels * pixels.width);
  std::string packed(size_t{1} << 16, '\0');
  std::string data;
  for (int y = 0; y < pixels.height; ++y) {
    if (Stopped(stop)) return "";
    FilterRow(pixels, y, channels, row);
    stream.next_in = row.data();
    stream.avail_in = row.size();
    do {
      stream.next_out = reinterpret_cast<Bytef*>(packed.data());
      stream.avail_out = packed.size();
      deflate(&stream, y + 1 == pixels.height ? Z_FINISH : Z_NO_FLUSH);
      data.append(packed, 0, packed.size() - stream.avail_out);
    } while (stream.avail_out == 0);
  }
  AddChunk("IDAT", data, png);
  AddChunk("IEND", "", png);
  return png;
}

}  // namespace smoothmap
