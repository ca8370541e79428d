#include "examples/demo/actors.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace smoothmap {
namespace {

using Tissue = Actor::Tissue;

double Ease(double from, double to, double value) {
  const double share = std::clamp((value - from) / (to - from), 0.0, 1.0);
  return share * share * (3 - 2 * share);
}

double Bell(double x, double y) { return std::exp(-x * x - y * y); }

// The mouth looks a little down.
Eigen::Matrix3d MouthAxes() { return Eigen::AngleAxisd(0.3, Vec3::UnitX()).matrix(); }

// A run of a row's vertices, each of which the skin above and the skin below have for themselves.
struct Slit {
  int row;
  int first;  // its corners' columns
  int last;
  double side;  // 1 for the left eye, -1 for the right, and 0 for the mouth
};

class Sculptor {
 public:
  Sculptor(const Physiognomy& face, const Expression& expression)
      : face_(face),
        expression_(expression),
        rows_(static_cast<int>(70 * face.detail)),
        columns_(2 * static_cast<int>(46 * face.detail)) {
    for (const double side : {0.0, 1.0, -1.0}) {
      const double middle = side * face.eye_longitude;
      const double half = side == 0 ? face.mouth_width : face.eye_width;
      slits_.push_back({RowAt(side == 0 ? face.mouth_latitude : 0.12), ColumnAt(middle - half),
                        ColumnAt(middle + half), side});
    }
    actor_.pivots = {face.size.cwiseProduct(Vec3(0, -0.1, -0.1)), EyeCentre(slits_[1]),
                     EyeCentre(slits_[2])};
  }

  Actor Make() && {
    AddSkin();
    for (const Slit& slit : slits_) {
      if (!IsCut(slit)) continue;
      AddLining(slit);
      if (slit.side != 0) AddEye(slit);
    }
    if (face_.has_mouth && face_.teeth > 0) AddTeeth();
    return std::move(actor_);
  }

 private:
  // The columns are closest at the nose.
  double Longitude(int column) const {
    const double u = 2.0 * column / columns_ - 1;
    return std::numbers::pi * u * (0.45 + 0.55 * u * u);
  }
  double Latitude(int row) const { return -1.25 + (1.25 + std::numbers::pi / 2) * row / rows_; }
  int ColumnAt(double longitude) const {
    return static_cast<int>(std::ranges::min(
        Iota(columns_), {}, [&](int column) { return std::abs(Longitude(column) - longitude); }));
  }
  int RowAt(double latitude) const {
    return static_cast<int>(std::lround((latitude - Latitude(0)) / (Latitude(1) - Latitude(0))));
  }
  bool IsCut(const Slit& slit) const { return slit.side == 0 ? face_.has_mouth : face_.has_eyes; }

  // From -1 at its first corner to 1 at its last.
  double Along(const Slit& slit, double longitude) const {
    return 2 * (longitude - Longitude(slit.first)) /
               (Longitude(slit.last) - Longitude(slit.first)) -
           1;
  }
  double Arch(const Slit& slit, double longitude) const {
    return std::max(1 - std::pow(Along(slit, longitude), 2), 0.0);
  }

  Vec3 OnTheSkull(double longitude, double latitude) const {
    const double lips = latitude - Latitude(slits_[0].row);
    const double radius = 1 + face_.nose * Bell(longitude / 0.14, (latitude + 0.16) / 0.15) +
                          0.06 * Bell(longitude / face_.mouth_width, lips / 0.1) +
                          0.16 * Bell(longitude / 0.45, (lips + 0.36) / 0.17) +
                          0.2 * Bell((std::abs(longitude) - 1.55) / 0.12, latitude / 0.2);
    const double ring = std::cos(latitude);
    return radius * face_.size.cwiseProduct(Vec3(ring * std::sin(longitude), std::sin(latitude),
                                                 ring * std::cos(longitude)));
  }

  double EyeRadius() const { return 1.25 * face_.eye_width * face_.size.x(); }
  Vec3 EyeCentre(const Slit& eye) const {
    const Vec3 front =
        OnTheSkull((Longitude(eye.first) + Longitude(eye.last)) / 2, Latitude(eye.row));
    return front - EyeRadius() * front.cwiseQuotient(face_.size.cwiseAbs2()).normalized();
  }

  // `bank` is 1 or -1 for the upper or the lower vertex of a slit, and else 0.
  Vec3 SkinAt(int row, int column, int bank) const {
    const double longitude = Longitude(column);
    double latitude = Latitude(row);
    latitude +=
        0.07 * expression_.brows * Bell(std::pow(longitude / 0.7, 2), (latitude - 0.5) / 0.15);
    for (const Slit& slit : slits_) {
      const bool is_above = row == slit.row ? bank > 0 : row > slit.row;
      const double blink = slit.side > 0 ? expression_.left_blink : expression_.right_blink;
      const double opening = slit.side == 0 ? face_.lip_gap : face_.eye_opening;
      const double lift = !is_above        ? -opening / 2
                          : slit.side == 0 ? opening / 2
                                           : opening * (0.5 - blink);
      latitude += IsCut(slit)
                      ? lift * Arch(slit, longitude) *
                            Ease(0.1 + opening, 0, std::abs(Latitude(row) - Latitude(slit.row)))
                      : 0;
    }
    Vec3 point = OnTheSkull(longitude, latitude);
    for (const Slit& eye : std::span(slits_).subspan(1)) {
      const Vec3 centre = EyeCentre(eye);
      const double away =
          std::hypot(Along(eye, longitude), (latitude - Latitude(eye.row)) / face_.eye_width);
      point += Ease(1.9, 0.8, away) *
               (centre + 1.1 * EyeRadius() * (point - centre).normalized() - point);
    }
    const double near = Bell((std::abs(longitude) - face_.mouth_width) / 0.22,
                             (Latitude(row) - Latitude(slits_[0].row)) / 0.2);
    return point + expression_.smile * near * Vec3(std::tanh(5 * longitude) * 0.005, 0.009, -0.003);
  }

  // It jumps between the lips, and changes slowly over the cheeks.
  double JawWeightAt(int row, int column, int bank) const {
    const Slit& mouth = slits_[0];
    const double below = Latitude(mouth.row) - Latitude(row);
    const double beyond = std::max(std::abs(Longitude(column)) - face_.mouth_width, 0.0);
    const double smooth = Ease(-0.2 - beyond / 2, 0.2 + beyond / 2, below);
    const double sharp = row != mouth.row ? (below > 0 ? 1 : 0) : (1 - bank) / 2.0;
    return std::lerp(smooth, sharp, Ease(0, 0.9, Arch(mouth, Longitude(column)))) *
           Ease(1.9, 0.9, std::abs(Longitude(column))) * Ease(-1.25, -1, Latitude(row));
  }

  uint32_t Add(const Vec3& point, Tissue tissue, double jaw_weight, const Vec3& colour) {
    const Vec3& hinge = actor_.pivots[0];
    const Vec3 swung =
        hinge + Eigen::AngleAxisd(0.2 * expression_.jaw, Vec3::UnitX()) * (point - hinge);
    const Vec3 place = point + jaw_weight * (swung - point);
    actor_.mesh.positions.insert(actor_.mesh.positions.end(), place.begin(), place.end());
    actor_.colours.insert(actor_.colours.end(), colour.begin(), colour.end());
    actor_.tissues.push_back(tissue);
    actor_.jaw_weights.push_back(jaw_weight);
    return actor_.tissues.size() - 1;
  }

  void AddQuad(uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    for (const Face& face : {Face{a, b, c}, Face{a, c, d}}) {
      if (face[0] != face[1] && face[1] != face[2] && face[2] != face[0])
        actor_.mesh.triangles.insert(actor_.mesh.triangles.end(), face.begin(), face.end());
    }
  }

  uint32_t SkinVertex(int row, int column, int bank) {
    column = row == rows_ ? 0 : column % columns_;
    const bool is_split = std::ranges::any_of(slits_, [&](const Slit& slit) {
      return IsCut(slit) && row == slit.row && column > slit.first && column < slit.last;
    });
    bank = is_split ? bank : 0;
    const auto [entry, is_new] = skin_.try_emplace({row, column, bank});
    if (!is_new) return entry->second;
    const double lips = Bell(std::pow(Longitude(column) / face_.mouth_width, 2),
                             (Latitude(row) - Latitude(slits_[0].row)) / 0.07);
    return entry->second =
               Add(SkinAt(row, column, bank), Tissue::kSkin, JawWeightAt(row, column, bank),
                   Vec3(0.7, 0.45, 0.3) - lips * Vec3(0.1, 0.33, 0.2));
  }

  void AddSkin() {
    for (int row = 0; row < rows_; ++row) {
      for (int column = 0; column < columns_; ++column) {
        if (face_.is_a_mask &&
            (std::abs(Longitude(column) + Longitude(column + 1)) > 2.5 || Latitude(row) > 0.9))
          continue;
        const Face first = {SkinVertex(row, column, 1), SkinVertex(row, column + 1, 1),
                            SkinVertex(row + 1, column + 1, -1)};
        AddQuad(first[0], first[1], first[2], SkinVertex(row + 1, column, -1));
      }
    }
  }

  // Rings that lead inward from the rim, and close.
  void AddLining(const Slit& slit) {
    // Depths and heights, in half widths.
    using Rings = std::vector<std::array<double, 2>>;
    const Rings rings = slit.side == 0 ? Rings{{0.12, 0},  {0.2, 0.3}, {0.35, 0.5},
                                               {0.9, 0.5}, {1.5, 0.4}, {1.8, 0.01}}
                                       : Rings{{0.3, 0}, {0.6, 0}};
    const double half =
        (SkinAt(slit.row, slit.last, 0) - SkinAt(slit.row, slit.first, 0)).norm() / 2;
    std::vector<std::array<int, 2>> loop;  // columns and banks, clockwise
    for (int column = slit.first; column < slit.last; ++column) loop.push_back({column, 1});
    for (int column = slit.last; column > slit.first; --column) loop.push_back({column, -1});
    std::vector<uint32_t> outer;
    outer.reserve(loop.size());
    for (const auto& [column, bank] : loop) outer.push_back(SkinVertex(slit.row, column, bank));
    const std::vector<uint32_t> rim = outer;
    const bool is_flat = slit.side != 0 && !face_.has_eyeballs;
    for (size_t k = 0; k < loop.size() && is_flat; ++k)
      outer[k] = Add(SkinAt(slit.row, loop[k][0], loop[k][1]), Tissue::kEyeball, 0, Vec3::Ones());
    for (const auto& [depth, height] : is_flat ? Rings() : rings) {
      std::vector<uint32_t> inner;
      for (size_t k = 0; k < loop.size(); ++k) {
        const auto [column, bank] = loop[k];
        const Vec3 start = SkinAt(slit.row, column, bank);
        const Vec3 inward =
            slit.side == 0 ? Vec3(-MouthAxes().col(2)) : (EyeCentre(slit) - start).normalized();
        const double rise = bank * height * std::sqrt(Arch(slit, Longitude(column)));
        inner.push_back(Add(start + half * (depth * inward + rise * MouthAxes().col(1)),
                            Tissue::kLining, actor_.jaw_weights[rim[k]], {0.3, 0.04, 0.04}));
      }
      for (size_t k = 0, last = loop.size() - 1; k < loop.size(); last = k++)
        AddQuad(outer[k], outer[last], inner[last], inner[k]);
      outer = inner;
    }
    for (size_t k = 0, n = loop.size(); k < n / 2; ++k)
      AddQuad(outer[k + 1], outer[k], outer[(n - k) % n], outer[n - k - 1]);
  }

  // The unit sphere under `shape`, with its pole forward.
  void AddOvoid(const Eigen::Affine3d& shape, Tissue tissue, double jaw_weight, int rings) {
    const int segments = 3 * rings / 2;
    std::vector<uint32_t> last;
    for (int ring = 0; ring <= rings; ++ring) {
      const double angle = std::numbers::pi * ring / rings;
      const Vec3 colour = tissue == Tissue::kTongue                   ? Vec3(0.6, 0.1, 0.12)
                          : tissue == Tissue::kEyeball && angle < 0.4 ? Vec3(0.02, 0.1, 0.15)
                                                                      : Vec3::Constant(0.9);
      std::vector<uint32_t> own;
      for (int s = 0; s < segments; ++s) {
        const double turn = 2 * std::numbers::pi * s / segments;
        const Vec3 point(std::sin(angle) * std::cos(turn), std::sin(angle) * std::sin(turn),
                         std::cos(angle));
        own.push_back(s > 0 && ring % rings == 0 ? own[0]
                                                 : Add(shape * point, tissue, jaw_weight, colour));
      }
      for (int s = 0; s < segments && ring > 0; ++s)
        AddQuad(last[s], own[s], own[(s + 1) % segments], last[(s + 1) % segments]);
      last = own;
    }
  }

  void AddEye(const Slit& eye) {
    const Vec3 centre = EyeCentre(eye);
    if (face_.has_eyeballs)
      AddOvoid(Eigen::Translation3d(centre) *
                   Eigen::AngleAxisd(0.2 * eye.side + 0.4 * expression_.gaze, Vec3::UnitY()) *
                   Eigen::Scaling(EyeRadius()),
               Tissue::kEyeball, 0, 16);
    for (int column = eye.first + 1; column < eye.last; ++column) {
      const Vec3 root = SkinAt(eye.row, column, 1) - centre;
      const uint32_t near = Add(centre + 1.01 * root, Tissue::kLash, 0, Vec3::Zero());
      const uint32_t far = Add(centre + 1.25 * root, Tissue::kLash, 0, Vec3::Zero());
      if (column > eye.first + 1) AddQuad(near - 2, far - 2, far, near);
    }
  }

  void AddTeeth() {
    const double latitude = Latitude(slits_[0].row);
    const double half = OnTheSkull(face_.mouth_width, latitude).x();
    for (const double lower : {0, 1}) {
      for (int tooth = 0; tooth < face_.teeth; ++tooth) {
        const Vec3 lip =
            OnTheSkull(0.8 * face_.mouth_width * ((2.0 * tooth + 1) / face_.teeth - 1), latitude);
        AddOvoid(
            Eigen::Translation3d(lip + half * MouthAxes() *
                                           Vec3(0, 0.16 * (1 - 2 * lower), -0.4 - 0.1 * lower)) *
                Eigen::Affine3d(MouthAxes()) *
                Eigen::Scaling(half * Vec3(0.78 / face_.teeth, 0.17, 0.06)),
            Tissue::kTooth, lower, 6);
      }
    }
    const Vec3 middle =
        OnTheSkull(0, latitude) + half * MouthAxes() * Vec3(0, -0.16, expression_.tongue - 1.25);
    AddOvoid(Eigen::Translation3d(middle) * Eigen::Affine3d(MouthAxes()) *
                 Eigen::Scaling(half * Vec3(0.45, 0.12, 0.6)),
             Tissue::kTongue, 1, 8);
  }

  const Physiognomy& face_;
  Expression expression_;
  int rows_;
  int columns_;
  std::vector<Slit> slits_;
  std::map<std::array<int, 3>, uint32_t> skin_;  // by row, column and bank
  Actor actor_;
};

std::vector<Vec3> NormalsOf(const Mesh& mesh) {
  std::vector<Vec3> positions;
  std::vector<Face> faces;
  for (size_t i = 0; i < mesh.vertex_count(); ++i) positions.emplace_back(&mesh.positions[3 * i]);
  for (size_t f = 0; f < mesh.triangle_count(); ++f) faces.push_back(CornersOf(mesh.triangles, f));
  return VertexNormals(positions, faces);
}

}  // namespace

Physiognomy CartoonPhysiognomy() {
  return {.size = {0.095, 0.105, 0.092},
          .eye_longitude = 0.46,
          .eye_width = 0.23,
          .eye_opening = 0.2,
          .mouth_latitude = -0.54,
          .mouth_width = 0.27,
          .nose = 0.12,
          .teeth = 6,
          .detail = 1.15};
}

std::map<std::string, Expression> ActorsExpressions() {
  return {{"jawOpen", {.jaw = 1}},
          {"eyeBlinkLeft", {.left_blink = 1}},
          {"eyeBlinkRight", {.right_blink = 1}},
          {"mouthSmile", {.smile = 1}},
          {"browInnerUp", {.brows = 1}},
          {"eyesLookLeft", {.gaze = 1}},
          {"tongueOut", {.tongue = 1}}};
}

Actor MakeActor(const Physiognomy& face, const Expression& expression) {
  return Sculptor(face, expression).Make();
}

Scene ActorScene(const Physiognomy& face, const std::map<std::string, Expression>& expressions) {
  Actor rest = MakeActor(face);
  std::vector<Vec3> normals = NormalsOf(rest.mesh);
  Geometry geometry = ToGeometry(rest.mesh);
  geometry.attributes[kVertexColours] = {3, std::move(rest.colours), {}};
  geometry.attributes[kNormals] = {3, {Flat(normals).begin(), Flat(normals).end()}, {}};
  std::vector<std::string> names;
  for (const auto& [name, expression] : expressions) {
    const Mesh moved = MakeActor(face, expression).mesh;
    const std::vector<Vec3> turned = NormalsOf(moved);
    MorphTarget& target = geometry.targets.emplace_back();
    for (uint32_t i = 0; i < moved.vertex_count(); ++i) {
      const Vec3 offset = Vec3(&moved.positions[3 * size_t{i}]) - geometry.Position(i);
      if (offset.norm() < 1e-6) continue;
      target[kPositions].AddOffset(i, offset);
      target[kNormals].AddOffset(i, turned[i] - normals[i]);
    }
    names.push_back(name);
  }
  Scene scene = SceneOf(std::move(geometry));
  scene.meshes[0].morph_names = std::move(names);
  return scene;
}

}  // namespace smoothmap
