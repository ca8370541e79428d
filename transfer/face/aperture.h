// A rim as two banks between two corners: the lips of a mouth, or the lids of an eye.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "asset/scene/sparse_rows.h"
#include "core/surface/mesh/point_map.h"
#include "transfer/face/anatomy.h"

namespace smoothmap {

// Pairs of banks and of jaws are indexed so. The lower jaw is the one that moves.
inline constexpr size_t kUpper = 0;
inline constexpr size_t kLower = 1;

struct Aperture {
  // Places that divide it evenly from corner to corner, with the corners as the first and the last.
  static constexpr size_t kStations = 25;
  static constexpr size_t kMiddle = kStations / 2;
  template <typename T>
  using ByStation = std::array<T, kStations>;

  struct Bank {
    std::vector<uint32_t> vertices;  // from the first corner to the second
    std::vector<double> shares;      // of that way
    // A point between two of the vertices.
    struct Crossing {
      uint32_t from, to;
      double share;
    };
    ByStation<Crossing> stations;

    // From a value at each vertex of the sheet.
    ByStation<Vec3> Sample(std::span<const Vec3> values) const;
  };

  // Where a corner is sought: the rim's last point in this direction, on this side.
  struct CornerHint {
    Vec3 place;
    Vec3 direction;
  };

  Rim rim;
  Both<Bank> banks;
  Vec3 centre;   // between the middles of the banks
  double width;  // along the line between the banks, which is long round a muzzle
  Vec3 out;      // of the skin
  Vec3 up;       // from the lower bank to the upper

  // None if the hints lead to one corner.
  static std::optional<Aperture> Of(const Anatomy& anatomy, const Rim& rim,
                                    const Both<CornerHint>& hints);
  // With the corners at which the rim folds best, at rest or in one of the `shapes`.
  static std::optional<Aperture> Folded(const Anatomy& anatomy, const Rim& rim,
                                        std::span<const SparseRows> shapes = {});

  // The same with its corners, and so its banks, exchanged.
  Aperture Turned() const;
  // The line between the banks.
  ByStation<Vec3> Midline(std::span<const Vec3> positions) const;
  // The upper bank's values less the lower's.
  ByStation<Vec3> Gaps(std::span<const Vec3> values) const;
  // The mean of those along `up`, over the middle half, in widths.
  double Height(std::span<const Vec3> values) const;
  std::vector<uint32_t> Vertices() const;
  // In widths from the centre: towards the second corner, up, and out.
  Vec3 Local(const Vec3& point) const;
};

// Hints from a midline.
Both<Aperture::CornerHint> CornersOf(const Aperture::ByStation<Vec3>& midline);

// The value at a share of the way from corner to corner.
Vec3 Between(const Aperture::ByStation<Vec3>& values, double share);

// Blurred over about a station a pass; the corners stay.
Aperture::ByStation<Vec3> Blurred(Aperture::ByStation<Vec3> values, int passes);

}  // namespace smoothmap
