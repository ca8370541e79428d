#include "examples/demo/heads.h"

#include <cmath>
#include <numbers>

namespace smoothmap {
namespace {

constexpr double kQuarterTurn = std::numbers::pi / 2;

// A place is a longitude, which is 0 at the nose, and a latitude.
using Place = Eigen::Array2d;

struct Feature {
  std::string name;
  Place place;
  Place width;
  double height;
  Eigen::Array3d colour;
};

struct Head {
  Eigen::Array3d size;
  std::vector<Feature> features;

  static double ShareOf(const Feature& feature, const Place& place) {
    return std::exp(-((place - feature.place) / feature.width).square().sum());
  }

  Vec3 At(const Place& place) const {
    double radius = 1;
    for (const Feature& feature : features) radius += feature.height * ShareOf(feature, place);
    const double ring = std::cos(place[1]);
    return radius * size *
           Eigen::Array3d(ring * std::sin(place[0]), std::sin(place[1]), ring * std::cos(place[0]));
  }

  std::string Points() const {
    std::string text = "name x y z\n";
    for (const Feature& feature : features) {
      const Vec3 point = At(feature.place);
      text +=
          fmt::format("{} {:.6g} {:.6g} {:.6g}\n", feature.name, point.x(), point.y(), point.z());
    }
    return text;
  }
};

const Eigen::Array3d& SkinColour() {
  static const Eigen::Array3d kColour(0.7, 0.45, 0.3);
  return kColour;
}

// `change` leads from the template's features, at 0, to the scan's, at 1.
Head HeadOf(const Eigen::Array3d& size, double change, double pout) {
  Head head{size,
            {{"nose", {0, -0.1 - 0.05 * change}, {0.13, 0.2}, 0.2 + 0.08 * change, SkinColour()},
             {"lips", {0, -0.48 - 0.05 * change}, {0.3, 0.08}, 0.08 + 0.1 * pout, {0.6, 0.1, 0.1}},
             {"chin", {0, -0.8}, {0.4, 0.16}, 0.18 - 0.05 * change, SkinColour()}}};
  for (const double x : {1.0, -1.0}) {
    const std::string side = x > 0 ? "left_" : "right_";
    head.features.push_back(
        {side + "eye", {(0.36 + 0.05 * change) * x, 0.14}, {0.17, 0.1}, -0.09, {0.05, 0.1, 0.2}});
    head.features.push_back(
        {side + "ear", {1.55 * x, 0}, {0.11, 0.2}, 0.22 - 0.06 * change, SkinColour()});
  }
  return head;
}

Head TemplateHead(double pout) { return HeadOf({0.08, 0.11, 0.095}, 0, pout); }
Head ScannedHead() { return HeadOf({88, 104, 98}, 1, 0); }

}  // namespace

Geometry MakeHeadTemplate(double pout) {
  constexpr uint32_t kRows = 48;
  constexpr uint32_t kColumns = 96;
  const Head head = TemplateHead(pout);
  Geometry geometry;
  Attribute& uvs = geometry.attributes[UvSetName(0)] = {2, {}, {}};
  // It is open at the neck, and closes at the crown. The last column is the first again.
  for (uint32_t row = 0; row <= kRows; ++row) {
    for (uint32_t column = 0; column <= kColumns; ++column) {
      const Place share(1.0 * column / kColumns, 1.0 * row / kRows);
      uvs.values.insert(uvs.values.end(), {share[0], 1 - share[1]});
      const Vec3 point = head.At(Place(4 * share[0] - 2, 1.8 * share[1] - 0.8) * kQuarterTurn);
      if (column < (row < kRows ? kColumns : 1))
        geometry.positions.insert(geometry.positions.end(), point.begin(), point.end());
    }
  }
  const auto add_corner = [&](uint32_t row, uint32_t column) {
    geometry.polygons.items.push_back(kColumns * row + (row < kRows ? column % kColumns : 0));
    uvs.corner_rows.push_back((kColumns + 1) * row + column);
  };
  for (uint32_t row = 0; row < kRows; ++row) {
    for (uint32_t column = 0; column < kColumns; ++column) {
      add_corner(row, column);
      add_corner(row, column + 1);
      add_corner(row + 1, column + 1);
      if (row + 1 < kRows) add_corner(row + 1, column);
      geometry.polygons.starts.push_back(geometry.polygons.items.size());
    }
  }
  return geometry;
}

Geometry MakeFaceScan() {
  constexpr uint32_t kRows = 70;
  constexpr uint32_t kColumns = 120;
  const Head head = ScannedHead();
  Mesh mesh;
  Attribute colours{3, {}, {}};
  for (uint32_t row = 0; row < kRows; ++row) {
    for (uint32_t column = 0; column < kColumns; ++column) {
      const Place place(3.9 * column / (kColumns - 1) - 1.95, 2.1 * row / (kRows - 1) - 1.1);
      std::ranges::copy(head.At(place), std::back_inserter(mesh.positions));
      Eigen::Array3d colour = SkinColour();
      for (const Feature& feature : head.features)
        colour += Head::ShareOf(feature, place) * (feature.colour - colour);
      std::ranges::copy(colour, std::back_inserter(colours.values));
      const uint32_t i = kColumns * row + column;
      if (row > 0 && column > 0)
        mesh.triangles.insert(mesh.triangles.end(),
                              {i, i - 1, i - kColumns - 1, i, i - kColumns - 1, i - kColumns});
    }
  }
  Geometry geometry = ToGeometry(mesh);
  geometry.attributes[kVertexColours] = std::move(colours);
  return geometry;
}

std::string HeadTemplatePoints() { return TemplateHead(0).Points(); }
std::string FaceScanPoints() { return ScannedHead().Points(); }

}  // namespace smoothmap
