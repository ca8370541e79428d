#include "transfer/preview/result.h"

#include "asset/scene/ignore.h"
#include "core/base/parallel.h"
#include "transfer/looks/source_look.h"
#include "transfer/preview/canvas.h"
#include "transfer/preview/shots.h"

namespace smoothmap {
namespace {

class ShotPainter {
 public:
  // `look` must outlive it.
  ShotPainter(const Mesh& mesh, const SourceLook& look, int width)
      : look_(look), width_(width), height_(width * 8 / 7) {
    for (size_t t = 0; t < mesh.triangle_count(); ++t)
      faces_.push_back(CornersOf(mesh.triangles, t));
  }

  int height() const { return height_; }

  // Pixels a unit, for the shot to fill its panel.
  double ScaleOf(const Shot& shot) const {
    const Vec3 sizes = SeenBox(shot).sizes().cwiseMax(1e-300);
    return 0.94 * std::min(width_ / sizes.x(), (height_ - kTitle) / sizes.y());
  }

  Pixels Draw(const Shot& shot, double scale) const {
    const Eigen::Affine3d to_panel =
        Eigen::Translation3d(width_ / 2.0, (height_ + kTitle) / 2.0, 0) *
        Eigen::Scaling(scale, -scale, scale) * Eigen::Translation3d(-SeenBox(shot).center()) *
        Eigen::Affine3d(ViewOf(shot));
    std::vector<Vec3> points(shot.places.size());
    for (size_t i = 0; i < points.size(); ++i) points[i] = to_panel * shot.places[i];
    Canvas canvas(width_, height_);
    faces_.empty() ? DrawCloud(points, canvas) : DrawSurface(points, canvas);
    for (const auto& [from, to] : shot.bones)
      canvas.DrawLine(to_panel * from, to_panel * to, width_ / 400.0, Vec3::Constant(0.1));
    for (const auto& [from, to] : shot.bones)
      canvas.DrawLine(to_panel * to, to_panel * to, width_ / 130.0, {0.9, 0.15, 0.1});
    canvas.FillBox(0, 0, width_, kTitle, Vec3::Ones());
    canvas.DrawText(10, 6, std::string_view{shot.title}.substr(0, width_ / 13));
    return canvas.ToPixels();
  }

 private:
  static constexpr int kTitle = 30;

  static Eigen::Matrix3d ViewOf(const Shot& shot) {
    const Vec3 right = Vec3::UnitY().cross(shot.towards).normalized();
    Eigen::Matrix3d view;
    view << right, shot.towards.cross(right), shot.towards;
    return view.transpose();
  }

  Eigen::AlignedBox3d SeenBox(const Shot& shot) const {
    const Eigen::Matrix3d view = ViewOf(shot);
    if (!shot.focus.isEmpty())
      return shot.focus.translated(view * shot.focus.center() - shot.focus.center());
    Eigen::AlignedBox3d box;
    for (size_t i = 0; faces_.empty() && i < shot.places.size(); ++i)
      box.extend(view * shot.places[i]);
    for (const Face& face : faces_) {
      for (const uint32_t vertex : face) box.extend(view * shot.places[vertex]);
    }
    return box;
  }

  void DrawSurface(std::span<const Vec3> points, Canvas& canvas) const {
    constexpr double kCrease = 0.7;  // past this cosine, a corner has its face's normal
    const Vec3 light = Vec3(-0.3, -0.45, 1).normalized();
    const std::vector<Vec3> smooth = VertexNormals(points, faces_);
    size_t last = kNone;
    std::array<Vec3, 3> normals;
    canvas.DrawMesh(points, faces_, [&](size_t face, const Vec3& w) -> std::optional<Vec3> {
      FacePoint point{static_cast<uint32_t>(face)};
      Eigen::Vector3f::Map(point.weights.data()) = w.cast<float>();
      const Eigen::Array4d colour = look_.ColourAt(point);
      if (colour[3] < 0.5) return std::nullopt;
      if (std::exchange(last, face) != face) {
        const Vec3 flat = AreaNormal(points, faces_[face]).normalized();
        for (size_t c = 0; c < 3; ++c)
          normals[c] = smooth[faces_[face][c]].dot(flat) > kCrease ? smooth[faces_[face][c]] : flat;
      }
      const Vec3 normal = Blend<Vec3>(normals, {0, 1, 2}, point.weights).normalized();
      // Short of white, which is the paper's.
      return (0.36 + 0.56 * std::abs(normal.dot(light))) * colour.head<3>().matrix();
    });
  }

  void DrawCloud(std::span<const Vec3> points, Canvas& canvas) const {
    const double size = std::max(0.75, width_ / std::sqrt(static_cast<double>(points.size())) / 2);
    for (uint32_t i = 0; i < points.size(); ++i) {
      const std::array<Vec3, 3> splat = {points[i] + Vec3(-size, size, 0),
                                         points[i] + Vec3(size, size, 0),
                                         points[i] + Vec3(0, -size, 0)};
      const Vec3 colour = 0.75 * look_.ColourAt({i}).head<3>();
      canvas.DrawMesh(
          splat, std::array<Face, 1>{{{0, 1, 2}}},
          [&](size_t /*face*/, const Vec3& /*weights*/) { return std::optional(colour); });
    }
  }

  const SourceLook& look_;
  std::vector<Face> faces_;
  int width_;
  int height_;
};

}  // namespace

StatusOr<Pixels> DrawResult(const Asset& asset, const Eigen::Matrix3d& turn, int panel_width,
                            const StopCheck& stop) {
  constexpr int kColumns = 4;
  SM_ASSIGN_OR_RETURN(const SourceLook look, SourceLook::OfColours(asset, stop));
  const ShotPainter painter(MeshWithout(asset, {}).value_or(asset.mesh), look, panel_width);
  const std::vector<Shot> shots = ShotsOf(asset, turn);
  double common_scale = INFINITY;
  for (const Shot& shot : shots) {
    if (shot.focus.isEmpty()) common_scale = std::min(common_scale, painter.ScaleOf(shot));
  }
  Pixels picture{
      kColumns * panel_width, static_cast<int>(shots.size()) / kColumns * painter.height(), {}};
  picture.texels.resize(static_cast<size_t>(picture.width) * picture.height);
  SM_RETURN_IF_ERROR(ForEachTask(shots.size(), [&](size_t k) -> Status {
    SM_RETURN_IF_ERROR(CheckStop(stop));
    const Pixels panel =
        painter.Draw(shots[k], shots[k].focus.isEmpty() ? common_scale : painter.ScaleOf(shots[k]));
    for (int y = 0; y < panel.height; ++y) {
      std::copy_n(&panel.texels[y * panel.width], panel.width,
                  &picture.texels[(k / kColumns * panel.height + y) * picture.width +
                                  k % kColumns * panel.width]);
    }
    return OkStatus();
  }));
  return picture;
}

}  // namespace smoothmap
