#include "core/surface/hull/daylight.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/base/parallel.h"

namespace smoothmap {
namespace {

constexpr uint64_t kAllLit = ~uint64_t{0};

// A four-bit counter for each of 64 voxels, as one word a digit, and whether it has run over.
struct SkyCounts {
  std::array<uint64_t, 4> digits{};
  uint64_t enough = 0;

  explicit SkyCounts(size_t needed) {
    for (size_t d = 0; d < 4; ++d) digits[d] = ((16 - needed) >> d & 1) != 0 ? kAllLit : 0;
  }

  void Add(uint64_t carry) {
    carry &= ~enough;
    if (carry == 0) return;
    for (uint64_t& digit : digits) carry &= std::exchange(digit, digit ^ carry);
    enough |= carry;
  }

  // For counters that started alike: whether the two counts together are enough.
  uint64_t EnoughWith(const SkyCounts& other, size_t needed) const {
    // That is when this + other + needed reaches 32: both sums must carry.
    uint64_t first_carry = 0;
    uint64_t second_carry = 0;
    for (size_t d = 0; d < 4; ++d) {
      const uint64_t sum = digits[d] ^ other.digits[d] ^ first_carry;
      first_carry = (digits[d] & other.digits[d]) | (first_carry & (digits[d] ^ other.digits[d]));
      second_carry = (needed >> d & 1) != 0 ? sum | second_carry : sum & second_carry;
    }
    return enough | other.enough | (first_carry & second_carry);
  }
};

// Moves a row of rays by one voxel along x. Those that come in from the side are lit.
void ShiftRays(std::span<uint64_t> row, bool up) {
  uint64_t carry = 1;
  for (size_t i = 0; up && i < row.size(); ++i)
    row[i] = row[i] << 1 | std::exchange(carry, row[i] >> 63);
  for (size_t i = row.size(); !up && i-- > 0;)
    row[i] = row[i] >> 1 | std::exchange(carry, row[i] & 1) << 63;
}

// Carries a sheet of parallel rays through the grid, slice by slice along y or z. A ray moves along
// one axis at a time, so it cannot slip through a wall.
void SweepRays(const VoxelGrid& walls, const Vec3& direction, std::span<SkyCounts> counts) {
  const int along = std::abs(direction.y()) > std::abs(direction.z()) ? 1 : 2;
  const int across = 3 - along;
  const Vec3 slope = direction / std::abs(direction[along]);
  const size_t width = walls.row_words();
  const int rows = walls.size()[across];
  const auto steps = [&](int slice, int axis) {
    return static_cast<int>(std::lround((slice + 1) * slope[axis]) -
                            std::lround(slice * slope[axis]));
  };
  std::vector<uint64_t> rays(rows * width, kAllLit);
  std::vector<uint64_t> before(width);
  for (int slice = 0; slice < walls.size()[along]; ++slice) {
    const int sideways = steps(slice, 0);
    const bool changes_row = steps(slice, across) != 0;
    std::ranges::fill(before, kAllLit);
    Voxel start = Voxel::Zero();
    start[along] = slope[along] > 0 ? slice : walls.size()[along] - 1 - slice;
    for (int r = 0; r < rows; ++r) {
      start[across] = slope[across] > 0 ? r : rows - 1 - r;
      const size_t first = walls.BitOf(start) / 64;
      const std::span<const uint64_t> wall = walls.words().subspan(first, width);
      const std::span<uint64_t> row = std::span(rays).subspan(r * width, width);
      for (size_t i = 0; i < width; ++i) {
        row[i] &= ~wall[i];
        if (changes_row) row[i] = std::exchange(before[i], row[i]) & ~wall[i];
      }
      for (int step = 0; step < std::abs(sideways); ++step) {
        ShiftRays(row, sideways > 0);
        for (size_t i = 0; i < width; ++i) row[i] &= ~wall[i];
      }
      for (size_t i = 0; i < width; ++i) counts[first + i].Add(row[i]);
    }
  }
}

}  // namespace

StatusOr<VoxelGrid> FillShade(const VoxelGrid& walls, size_t lines, const StopCheck& stop,
                              double least_sky) {
  const auto line_count = static_cast<double>(lines);
  const auto needed = static_cast<size_t>(std::ceil(least_sky * 2 * line_count));
  std::array<std::vector<SkyCounts>, 2> counts;  // along the lines, and against them
  SM_RETURN_IF_ERROR(ForBoth([&](size_t way) -> Status {
    counts[way].assign(walls.words().size(), SkyCounts(needed));
    for (size_t line = 0; line < lines; ++line) {  // on a Fibonacci spiral around x
      SM_RETURN_IF_ERROR(CheckStop(stop));
      const double height = (static_cast<double>(line) + 0.5) / line_count;
      const double angle = 2 * std::numbers::pi * std::numbers::phi * static_cast<double>(line + 1);
      const double radius = std::sqrt(1 - height * height);
      const Vec3 direction(height, radius * std::cos(angle), radius * std::sin(angle));
      SweepRays(walls, way == 0 ? direction : -direction, counts[way]);
    }
    return OkStatus();
  }));
  VoxelGrid solid(walls.size());
  for (size_t i = 0; i < solid.words().size(); ++i)
    solid.words()[i] = ~counts[0][i].EnoughWith(counts[1][i], needed);
  return solid;
}

}  // namespace smoothmap
