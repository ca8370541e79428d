#include "transfer/face/aperture.h"

#include <algorithm>

#include "core/surface/mesh/connectivity.h"

namespace smoothmap {
namespace {

constexpr size_t kLastStation = Aperture::kStations - 1;

std::vector<uint32_t> VerticesOf(const Sheet& sheet, const Rim& rim) {
  std::vector<uint32_t> vertices;
  for (const uint32_t h : rim.half_edges) vertices.push_back(Tail(sheet.faces, h));
  return vertices;
}

// The place in `loop` of the corner k.
size_t FindCorner(const Sheet& sheet, std::span<const uint32_t> loop,
                  const Both<Aperture::CornerHint>& hints, size_t k) {
  const auto merit = [&](uint32_t vertex) {
    const Vec3 offset = sheet.positions[vertex] - hints[k].place;
    const double beyond = offset.norm() - (sheet.positions[vertex] - hints[1 - k].place).norm();
    return offset.dot(hints[k].direction) - 10 * std::max(beyond, 0.0);
  };
  return std::ranges::max_element(loop, {}, merit) - loop.begin();
}

Vec3 MeanNormalAround(const Anatomy& anatomy, const Rim& rim, std::span<const uint32_t> loop) {
  const Sheet& sheet = anatomy.sheet;
  const auto toll = [&](uint32_t face) { return anatomy.patch[face] == rim.patch ? 1 : INFINITY; };
  Vec3 sum = Vec3::Zero();
  for (const Sheet::Reached& near : sheet.Spread(loop, 0.2 * rim.box.diagonal().norm(), toll)) {
    for (const uint32_t face : sheet.faces_around[near.vertex]) {
      if (anatomy.patch[face] == rim.patch) sum += AreaNormal(sheet.positions, sheet.faces[face]);
    }
  }
  return sum.normalized();
}

// Where a bank passes a station more than once, as along a crease, the innermost place counts.
void PlaceStations(const Sheet& sheet, const Vec3& inward, Aperture::Bank& bank) {
  for (size_t station = 0; station <= kLastStation; ++station) {
    const uint32_t corner = station == 0 ? bank.vertices.front() : bank.vertices.back();
    bank.stations[station] = {corner, corner, 0};
    if (station == 0 || station == kLastStation) continue;
    const double wanted = static_cast<double>(station) / kLastStation;
    double innermost = -std::numeric_limits<double>::infinity();
    for (size_t k = 0; k + 1 < bank.vertices.size(); ++k) {
      const double share = (wanted - bank.shares[k]) / (bank.shares[k + 1] - bank.shares[k]);
      if (!(share >= 0 && share <= 1)) continue;
      const uint32_t from = bank.vertices[k];
      const uint32_t to = bank.vertices[k + 1];
      const double depth =
          inward.dot((1 - share) * sheet.positions[from] + share * sheet.positions[to]);
      if (depth > innermost) bank.stations[station] = {from, to, share};
      innermost = std::max(innermost, depth);
    }
  }
}

// A share is first d₀ / (d₀ + d₁), for the distances from the corners as seen along `up`. That
// does not mind a ragged rim, and rises all the way round a muzzle. It is then evened out.
void Divide(const Sheet& sheet, Aperture& aperture) {
  const std::vector<uint32_t>& ends = aperture.banks[kUpper].vertices;
  const auto distance = [&](uint32_t a, uint32_t b) {
    return (sheet.positions[a] - sheet.positions[b]).cross(aperture.up).norm();
  };
  const auto place_stations = [&] {
    PlaceStations(sheet, -aperture.up, aperture.banks[kUpper]);
    PlaceStations(sheet, aperture.up, aperture.banks[kLower]);
  };
  for (Aperture::Bank& bank : aperture.banks) {
    for (const uint32_t vertex : bank.vertices) {
      const double first = distance(vertex, ends.front());
      bank.shares.push_back(first / (first + distance(vertex, ends.back())));
    }
  }
  place_stations();
  const Aperture::ByStation<Vec3> line = Blurred(aperture.Midline(sheet.positions), 4);
  Aperture::ByStation<Vec3> lengths;
  lengths[0].setZero();
  for (size_t s = 1; s <= kLastStation; ++s)
    lengths[s] = lengths[s - 1].array() + (line[s] - line[s - 1]).cross(aperture.up).norm();
  aperture.width = lengths.back().x();
  for (Aperture::Bank& bank : aperture.banks) {
    for (double& share : bank.shares) share = Between(lengths, share).x() / aperture.width;
  }
  place_stations();
  aperture.centre = aperture.Midline(sheet.positions)[Aperture::kMiddle];
}

constexpr size_t kFoldSamples = 64;
using FoldSamples = std::array<Vec3, kFoldSamples>;

// How far apart the points lie that meet when the loop is folded at a sample.
double FoldCost(const FoldSamples& points, size_t fold) {
  double cost = 0;
  for (size_t step = 1; step < kFoldSamples / 2; ++step) {
    cost +=
        (points[(fold + step) % kFoldSamples] - points[(fold + kFoldSamples - step) % kFoldSamples])
            .norm();
  }
  return cost;
}

}  // namespace

Aperture::ByStation<Vec3> Aperture::Bank::Sample(std::span<const Vec3> values) const {
  ByStation<Vec3> samples;
  std::ranges::transform(stations, samples.begin(), [&](const Crossing& at) -> Vec3 {
    return values[at.from] + at.share * (values[at.to] - values[at.from]);
  });
  return samples;
}

std::optional<Aperture> Aperture::Of(const Anatomy& anatomy, const Rim& rim,
                                     const Both<CornerHint>& hints) {
  const Sheet& sheet = anatomy.sheet;
  const std::vector<uint32_t> loop = VerticesOf(sheet, rim);
  const Both<size_t> corners = {FindCorner(sheet, loop, hints, 0),
                                FindCorner(sheet, loop, hints, 1)};
  Aperture aperture{rim, {}, {}, 0, MeanNormalAround(anatomy, rim, loop), {}};
  const Vec3 chord = sheet.positions[loop[corners[1]]] - sheet.positions[loop[corners[0]]];
  if (!(aperture.out.cross(chord).norm() > 0.1 * rim.box.diagonal().norm())) return std::nullopt;
  aperture.up = aperture.out.cross(chord).normalized();
  for (const size_t side : {kUpper, kLower}) {
    const size_t step = side == kUpper ? 1 : loop.size() - 1;
    std::vector<uint32_t>& vertices = aperture.banks[side].vertices;
    for (size_t k = corners[0]; k != corners[1]; k = (k + step) % loop.size())
      vertices.push_back(loop[k]);
    vertices.push_back(loop[corners[1]]);
  }
  Divide(sheet, aperture);
  return aperture;
}

std::optional<Aperture> Aperture::Folded(const Anatomy& anatomy, const Rim& rim,
                                         std::span<const SparseRows> shapes) {
  const Sheet& sheet = anatomy.sheet;
  const std::vector<uint32_t> loop = VerticesOf(sheet, rim);
  const auto next = [&](size_t k) { return loop[(k + 1) % loop.size()]; };
  std::vector<double> lengths = {0};
  for (size_t k = 0; k < loop.size(); ++k)
    lengths.push_back(lengths[k] + (sheet.positions[next(k)] - sheet.positions[loop[k]]).norm());
  const auto samples_in = [&](const SparseRows& shape) {
    FoldSamples points;
    for (size_t s = 0, k = 0; s < kFoldSamples; ++s) {
      const double length = lengths.back() * static_cast<double>(s) / kFoldSamples;
      while (lengths[k + 1] <= length) ++k;
      const double share = (length - lengths[k]) / (lengths[k + 1] - lengths[k]);
      points[s] = (1 - share) * (sheet.positions[loop[k]] + shape.OffsetOf(loop[k])) +
                  share * (sheet.positions[next(k)] + shape.OffsetOf(next(k)));
    }
    return points;
  };
  const FoldSamples rest = samples_in({});
  std::pair<double, size_t> best = {INFINITY, 0};
  for (size_t pose = 0; pose <= shapes.size(); ++pose) {
    const FoldSamples points = pose == 0 ? rest : samples_in(shapes[pose - 1]);
    if (pose > 0 && points == rest) continue;
    for (size_t fold = 0; fold < kFoldSamples / 2; ++fold)
      best = std::min(best, {FoldCost(points, fold), fold});
  }
  ByStation<Vec3> midline;
  for (size_t s = 0; s < kStations; ++s) {
    const size_t step = s * (kFoldSamples / 2) / kLastStation;
    midline[s] = (rest[(best.second + step) % kFoldSamples] +
                  rest[(best.second + kFoldSamples - step) % kFoldSamples]) /
                 2;
  }
  const std::optional<Aperture> first = Of(anatomy, rim, CornersOf(midline));
  if (!first.has_value()) return std::nullopt;
  return Of(anatomy, rim, CornersOf(first->Midline(sheet.positions)));
}

Aperture Aperture::Turned() const {
  Aperture turned = *this;
  turned.up = -up;
  std::swap(turned.banks[kUpper], turned.banks[kLower]);
  for (Bank& bank : turned.banks) {
    std::ranges::reverse(bank.vertices);
    std::ranges::reverse(bank.shares);
    std::ranges::reverse(bank.stations);
    for (double& share : bank.shares) share = 1 - share;
  }
  return turned;
}

Aperture::ByStation<Vec3> Aperture::Midline(std::span<const Vec3> positions) const {
  ByStation<Vec3> line;
  std::ranges::transform(banks[kUpper].Sample(positions), banks[kLower].Sample(positions),
                         line.begin(),
                         [](const Vec3& a, const Vec3& b) -> Vec3 { return (a + b) / 2; });
  return line;
}

Aperture::ByStation<Vec3> Aperture::Gaps(std::span<const Vec3> values) const {
  ByStation<Vec3> gaps;
  std::ranges::transform(banks[kUpper].Sample(values), banks[kLower].Sample(values), gaps.begin(),
                         [](const Vec3& a, const Vec3& b) -> Vec3 { return a - b; });
  return gaps;
}

double Aperture::Height(std::span<const Vec3> values) const {
  const ByStation<Vec3> gaps = Gaps(values);
  double sum = 0;
  for (size_t s = kMiddle / 2; s <= kMiddle + kMiddle / 2; ++s) sum += gaps[s].dot(up);
  return sum / (kMiddle + 1) / width;
}

std::vector<uint32_t> Aperture::Vertices() const {
  std::vector<uint32_t> vertices = banks[kUpper].vertices;
  vertices.insert(vertices.end(), banks[kLower].vertices.begin(), banks[kLower].vertices.end());
  return vertices;
}

Vec3 Aperture::Local(const Vec3& point) const {
  const Vec3 offset = (point - centre) / width;
  return {offset.dot(up.cross(out)), offset.dot(up), offset.dot(out)};
}

Both<Aperture::CornerHint> CornersOf(const Aperture::ByStation<Vec3>& midline) {
  constexpr size_t kInner = Aperture::kStations / 3;
  return {{{midline.front(), (midline.front() - midline[kInner]).normalized()},
           {midline.back(), (midline.back() - midline[kLastStation - kInner]).normalized()}}};
}

Vec3 Between(const Aperture::ByStation<Vec3>& values, double share) {
  const double place = std::clamp(share, 0.0, 1.0) * kLastStation;
  const size_t before = std::min(static_cast<size_t>(place), kLastStation - 1);
  return values[before] +
         (place - static_cast<double>(before)) * (values[before + 1] - values[before]);
}

Aperture::ByStation<Vec3> Blurred(Aperture::ByStation<Vec3> values, int passes) {
  for (int pass = 0; pass < passes; ++pass) {
    const Aperture::ByStation<Vec3> old = values;
    for (size_t s = 1; s < kLastStation; ++s)
      values[s] = (old[s - 1] + 2 * old[s] + old[s + 1]) / 4;
  }
  return values;
}

}  // namespace smoothmap
