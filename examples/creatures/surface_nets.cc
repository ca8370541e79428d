#include "examples/creatures/surface_nets.h"

#include <cmath>
#include <map>

namespace smoothmap {
namespace {

using Distance = std::function<double(const Vec3&)>;
using GridPoint = std::array<int, 3>;

// Newton steps along the gradient.
Vec3 OntoSurface(const Distance& distance, Vec3 point) {
  for (int step = 0; step < 3; ++step) {
    const double value = distance(point);
    Vec3 gradient;
    for (int axis = 0; axis < 3; ++axis)
      gradient[axis] = distance(point + 1e-5 * Vec3::Unit(axis)) - value;
    point -= value * gradient.normalized();
  }
  return point;
}

// Evens out the triangles, by sliding each vertex towards its neighbours.
void Relax(const Distance& distance, IsoSurface& mesh) {
  std::vector<Eigen::Vector4d> sums(mesh.positions.size(), Eigen::Vector4d::Zero());
  for (const Face& face : mesh.faces) {
    for (const uint32_t a : face) {
      for (const uint32_t b : face) sums[a] += mesh.positions[b].homogeneous();
    }
  }
  for (size_t i = 0; i < sums.size(); ++i)
    mesh.positions[i] = OntoSurface(distance, sums[i].hnormalized());
}

class Net {
 public:
  Net(const Distance& distance, Eigen::Matrix3d grid)
      : distance_(distance), grid_(std::move(grid)) {}

  double Value(const GridPoint& p) const { return distance_(grid_ * Vec3(p[0], p[1], p[2])); }

  // The quad across the grid edge from `p` along `axis`, facing outward.
  void AddQuad(GridPoint p, int axis, bool p_is_inside) {
    const int u = (axis + (p_is_inside ? 1 : 2)) % 3;
    const int v = (axis + (p_is_inside ? 2 : 1)) % 3;
    const uint32_t a = VertexOf(p);
    --p[u];
    const uint32_t b = VertexOf(p);
    --p[v];
    const uint32_t c = VertexOf(p);
    ++p[u];
    const uint32_t d = VertexOf(p);
    const std::vector<Vec3>& x = mesh.positions;
    if ((x[a] - x[c]).norm() < (x[b] - x[d]).norm()) {
      mesh.faces.insert(mesh.faces.end(), {{a, b, c}, {a, c, d}});
    } else {
      mesh.faces.insert(mesh.faces.end(), {{a, b, d}, {b, c, d}});
    }
  }

  IsoSurface mesh;

 private:
  uint32_t VertexOf(const GridPoint& cell) {
    const auto [entry, is_new] = vertices_.emplace(cell, mesh.positions.size());
    if (is_new) {
      mesh.positions.push_back(
          OntoSurface(distance_, grid_ * Vec3(cell[0] + 0.5, cell[1] + 0.5, cell[2] + 0.5)));
    }
    return entry->second;
  }

  const Distance& distance_;
  Eigen::Matrix3d grid_;
  std::map<GridPoint, uint32_t> vertices_;
};

}  // namespace

Mesh IsoSurface::ToMesh() const {
  Mesh mesh;
  for (const Vec3& p : positions) mesh.positions.insert(mesh.positions.end(), p.begin(), p.end());
  for (const Face& face : faces)
    mesh.triangles.insert(mesh.triangles.end(), face.begin(), face.end());
  return mesh;
}

IsoSurface SurfaceNets(const Distance& distance, double spacing, const Eigen::Matrix3d& grid_turn) {
  Net net(distance, spacing * grid_turn);
  const int reach = static_cast<int>(1.3 / spacing);
  for (int x = -reach; x <= reach; ++x) {
    for (int y = -reach; y <= reach; ++y) {
      for (int z = -reach; z <= reach;) {
        const double value = net.Value({x, y, z});
        for (int axis = 0; axis < 3 && std::abs(value) <= spacing; ++axis) {
          GridPoint next = {x, y, z};
          ++next[axis];
          if ((value < 0) != (net.Value(next) < 0)) net.AddQuad({x, y, z}, axis, value < 0);
        }
        z += std::max(1, static_cast<int>(std::abs(value) / spacing) - 1);  // skip empty space
      }
    }
  }
  for (int pass = 0; pass < 3; ++pass) Relax(distance, net.mesh);
  return std::move(net.mesh);
}

}  // namespace smoothmap
