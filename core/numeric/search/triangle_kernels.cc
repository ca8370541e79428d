#include "core/numeric/search/triangle_kernels.h"

#include <algorithm>
#include <bit>

#include "core/base/index_lists.h"
#include "core/numeric/dense/dispatch.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/numeric/search/triangle_kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace smoothmap::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kFanOut = TriangleTree::kFanOut;

// A vector in space for each lane.
template <typename Tag>
struct Points {
  using Values = hn::Vec<Tag>;
  Values x, y, z;

  template <typename Lanes>
  static HWY_INLINE Points Load(const Lanes* rows, size_t lane) {
    return {hn::Load(Tag(), &rows[0][lane]), hn::Load(Tag(), &rows[1][lane]),
            hn::Load(Tag(), &rows[2][lane])};
  }
  HWY_INLINE Points Minus(const Points& b) const {
    return {hn::Sub(x, b.x), hn::Sub(y, b.y), hn::Sub(z, b.z)};
  }
  HWY_INLINE Points Less(Values scale, const Points& b) const {
    return {hn::NegMulAdd(scale, b.x, x), hn::NegMulAdd(scale, b.y, y),
            hn::NegMulAdd(scale, b.z, z)};
  }
  HWY_INLINE Values Dot(const Points& b) const {
    return hn::MulAdd(x, b.x, hn::MulAdd(y, b.y, hn::Mul(z, b.z)));
  }
  HWY_INLINE Points Cross(const Points& b) const {
    return {hn::MulSub(y, b.z, hn::Mul(z, b.y)), hn::MulSub(z, b.x, hn::Mul(x, b.z)),
            hn::MulSub(x, b.y, hn::Mul(y, b.x))};
  }
};

// The point s u + t v of a triangle with the edges u and v that is nearest to r. Each candidate is
// measured as the point that it is, so rounding on a sliver cannot make it seem nearer.
template <typename Tag>
struct Projection {
  using Values = hn::Vec<Tag>;
  Values s, t, squared;

  static HWY_INLINE Projection Of(const Points<Tag>& r, const Points<Tag>& u,
                                  const Points<Tag>& v) {
    const Values zero = hn::Zero(Tag());
    const Values one = hn::Set(Tag(), 1);
    const Points<Tag> normal = u.Cross(v);
    const Points<Tag> turned = r.Cross(normal);
    const Values inverse = hn::Div(one, NonZero(normal.Dot(normal)));
    Projection best{Within(hn::Neg(hn::Mul(v.Dot(turned), inverse)), one), zero, zero};
    best.t = Within(hn::Mul(u.Dot(turned), inverse), hn::Sub(one, best.s));
    const Points<Tag> miss = r.Less(best.s, u).Less(best.t, v);
    best.squared = miss.Dot(miss);

    const Projection on_u = OnEdge(r, u);
    const Projection on_v = OnEdge(r, v);
    const Projection across = OnEdge(r.Minus(u), v.Minus(u));
    best.Consider({on_u.s, zero, on_u.squared});
    best.Consider({zero, on_v.s, on_v.squared});
    best.Consider({hn::Sub(one, across.s), across.s, across.squared});
    return best;
  }

  static HWY_INLINE Values NonZero(Values square) {
    return hn::Max(square, hn::Set(Tag(), std::numeric_limits<hn::TFromD<Tag>>::min()));
  }
  static HWY_INLINE Values Within(Values value, Values most) {
    return hn::Min(hn::Max(value, hn::Zero(Tag())), most);
  }
  static HWY_INLINE Projection OnEdge(const Points<Tag>& r, const Points<Tag>& edge) {
    const Values along = Within(hn::Div(r.Dot(edge), NonZero(edge.Dot(edge))), hn::Set(Tag(), 1));
    const Points<Tag> miss = r.Less(along, edge);
    return {along, along, miss.Dot(miss)};
  }
  HWY_INLINE void Consider(const Projection& other) {
    const auto is_nearer = hn::Le(other.squared, squared);
    s = hn::IfThenElse(is_nearer, other.s, s);
    t = hn::IfThenElse(is_nearer, other.t, t);
    squared = hn::IfThenElse(is_nearer, other.squared, squared);
  }
};

using TreeTag = hn::CappedTag<float, kFanOut>;
using TreePoints = Points<TreeTag>;
using TreeValues = hn::Vec<TreeTag>;

HWY_INLINE TreePoints InEveryLane(const Eigen::Vector3f& point) {
  return {hn::Set(TreeTag(), point.x()), hn::Set(TreeTag(), point.y()),
          hn::Set(TreeTag(), point.z())};
}

// A measure says how far off a triangle is, and a box at the least. This one is the squared
// distance from a point.
struct FromPoint {
  const Eigen::Vector3f& point;

  HWY_INLINE TreeValues Triangle(const TreePoints& corner, const TreePoints& u,
                                 const TreePoints& v) const {
    return Projection<TreeTag>::Of(InEveryLane(point).Minus(corner), u, v).squared;
  }
  HWY_INLINE TreeValues Box(const TreePoints& low, const TreePoints& high) const {
    const TreePoints query = InEveryLane(point);
    const TreePoints gap = query.Minus({hn::Min(hn::Max(query.x, low.x), high.x),
                                        hn::Min(hn::Max(query.y, low.y), high.y),
                                        hn::Min(hn::Max(query.z, low.z), high.z)});
    return gap.Dot(gap);
  }
};

// And this one the length of a ray up to it, which is infinite for a miss.
struct AlongRay {
  const Eigen::Vector3f& origin;
  const Eigen::Vector3f& direction;
  Eigen::Vector3f inverse = direction.unaryExpr([](float d) { return d == 0 ? 1e20F : 1 / d; });

  // Möller and Trumbore 1997, with a margin so that no ray slips between two faces.
  HWY_INLINE TreeValues Triangle(const TreePoints& corner, const TreePoints& u,
                                 const TreePoints& v) const {
    const TreeValues margin = hn::Set(TreeTag(), -1e-4F);
    const TreeValues one = hn::Set(TreeTag(), 1);
    const TreePoints ray = InEveryLane(direction);
    const TreePoints from = InEveryLane(origin).Minus(corner);
    const TreePoints p = ray.Cross(v);
    const TreePoints q = from.Cross(u);
    const TreeValues scale = hn::Div(one, u.Dot(p));
    const TreeValues s = hn::Mul(from.Dot(p), scale);
    const TreeValues t = hn::Mul(ray.Dot(q), scale);
    const TreeValues length = hn::Mul(v.Dot(q), scale);
    const auto inside = hn::And(hn::And(hn::Ge(s, margin), hn::Ge(t, margin)),
                                hn::Ge(hn::Sub(one, hn::Add(s, t)), margin));
    return hn::IfThenElse(hn::And(inside, hn::Ge(length, hn::Zero(TreeTag()))), length, Miss());
  }
  HWY_INLINE TreeValues Box(const TreePoints& low, const TreePoints& high) const {
    TreeValues enters = hn::Zero(TreeTag());
    TreeValues leaves = Miss();
    const auto clip = [&](TreeValues least, TreeValues most, int axis) HWY_ATTR {
      const TreeValues start = hn::Set(TreeTag(), origin[axis]);
      const TreeValues a = hn::Mul(hn::Sub(least, start), hn::Set(TreeTag(), inverse[axis]));
      const TreeValues b = hn::Mul(hn::Sub(most, start), hn::Set(TreeTag(), inverse[axis]));
      enters = hn::Max(enters, hn::Min(a, b));
      leaves = hn::Min(leaves, hn::Max(a, b));
    };
    clip(low.x, high.x, 0);
    clip(low.y, high.y, 1);
    clip(low.z, high.z, 2);
    return hn::IfThenElse(hn::Le(enters, hn::Mul(leaves, hn::Set(TreeTag(), 1.00001F))), enters,
                          Miss());
  }
  static HWY_INLINE TreeValues Miss() {
    return hn::Set(TreeTag(), std::numeric_limits<float>::infinity());
  }
};

// Finds the wanted face of the least measure.
template <typename Measure>
class FaceSearch {
 public:
  FaceSearch(const TriangleTree& tree, const Measure& measure, float bound,
             const absl::FunctionRef<bool(uint32_t)>* wanted)
      : tree_(tree), measure_(measure), wanted_(wanted), bound_(bound) {
    VisitNode(tree.levels.size() - 1, 0);
  }

  uint32_t face() const { return face_; }

 private:
  using Tag = TreeTag;
  using KeyTag = hn::RebindToSigned<Tag>;
  using Keys = std::array<int32_t, kFanOut>;
  static constexpr size_t kLanes = hn::MaxLanes(Tag());
  static constexpr int32_t kLaneBits = kFanOut - 1;

  // A measure with its lane in place of its last bits. Such keys order as integers.
  static HWY_INLINE void PutKeys(hn::Vec<Tag> measures, size_t lane, Keys& keys) {
    const auto bits = hn::BitCast(KeyTag(), hn::Abs(measures));
    hn::Store(hn::Or(hn::AndNot(hn::Set(KeyTag(), kLaneBits), bits),
                     hn::Iota(KeyTag(), static_cast<int32_t>(lane))),
              KeyTag(), &keys[lane]);
  }

  // The least key above `last`.
  static HWY_INLINE int32_t NextKey(const Keys& keys, int32_t last) {
    const auto none = hn::Set(KeyTag(), std::numeric_limits<int32_t>::max());
    auto least = none;
    for (size_t lane = 0; lane < kFanOut; lane += kLanes) {
      const auto own = hn::Load(KeyTag(), &keys[lane]);
      least = hn::Min(least, hn::IfThenElse(hn::Gt(own, hn::Set(KeyTag(), last)), own, none));
    }
    return hn::GetLane(hn::MinOfLanes(KeyTag(), least));
  }

  static HWY_INLINE float DistanceOf(int32_t key) { return std::bit_cast<float>(key & ~kLaneBits); }

  HWY_INLINE void VisitLeaf(size_t index) {
    const TriangleTree::Leaf& leaf = tree_.leaves[index];
    HWY_ALIGN Keys keys;
    for (size_t lane = 0; lane < kFanOut; lane += kLanes) {
      PutKeys(measure_.Triangle(TreePoints::Load(leaf.data(), lane),
                                TreePoints::Load(&leaf[3], lane), TreePoints::Load(&leaf[6], lane)),
              lane, keys);
    }
    for (int32_t key = NextKey(keys, -1); DistanceOf(key) < bound_; key = NextKey(keys, key)) {
      const uint32_t face = tree_.faces[kFanOut * index + (key & kLaneBits)];
      if (wanted_ != nullptr && !(*wanted_)(face)) continue;
      face_ = face;
      bound_ = DistanceOf(key);
      return;
    }
  }

  // The nearest child first.
  void VisitNode(size_t level, size_t index) {
    const TriangleTree::Node& node = tree_.levels[level][index];
    HWY_ALIGN Keys keys;
    for (size_t lane = 0; lane < kFanOut; lane += kLanes) {
      PutKeys(measure_.Box(TreePoints::Load(node.data(), lane), TreePoints::Load(&node[3], lane)),
              lane, keys);
    }
    for (int32_t key = NextKey(keys, -1); DistanceOf(key) < bound_; key = NextKey(keys, key)) {
      const size_t child = kFanOut * index + (key & kLaneBits);
      level == 0 ? VisitLeaf(child) : VisitNode(level - 1, child);
    }
  }

  const TriangleTree& tree_;
  const Measure& measure_;
  const absl::FunctionRef<bool(uint32_t)>* wanted_;
  float bound_;
  uint32_t face_ = kNone;
};

}  // namespace

uint32_t NearestFaceKernel(const TriangleTree& tree, const Eigen::Vector3f& query, float bound,
                           const absl::FunctionRef<bool(uint32_t)>* wanted) {
  return FaceSearch(tree, FromPoint{query}, bound, wanted).face();
}

uint32_t FirstFaceKernel(const TriangleTree& tree, const Eigen::Vector3f& origin,
                         const Eigen::Vector3f& direction,
                         const absl::FunctionRef<bool(uint32_t)>* wanted) {
  return FaceSearch(tree, AlongRay{origin, direction}, std::numeric_limits<float>::infinity(),
                    wanted)
      .face();
}

bool LookAtFacesKernel(std::span<const Vec3> positions, std::span<const Face> faces,
                       std::span<const uint32_t> chosen, const Vec3& query, NearestPoint& nearest) {
  constexpr size_t kAtOnce = 8;
  using Tag = hn::CappedTag<double, kAtOnce>;
  using Lanes = std::array<double, kAtOnce>;
  const double before = nearest.squared_distance;
  for (size_t first = 0; first < chosen.size(); first += kAtOnce) {
    const size_t count = std::min(kAtOnce, chosen.size() - first);
    HWY_ALIGN std::array<Lanes, 9> corners;
#pragma GCC unroll 8
    for (size_t lane = 0; lane < kAtOnce; ++lane) {
      const Face& face = faces[chosen[first + std::min(lane, count - 1)]];
#pragma GCC unroll 9
      for (size_t i = 0; i < 9; ++i) corners[i][lane] = positions[face[i / 3]].data()[i % 3];
    }
    HWY_ALIGN std::array<Lanes, 3> found;
    for (size_t lane = 0; lane < kAtOnce; lane += hn::MaxLanes(Tag())) {
      const Points<Tag> from{hn::Set(Tag(), query.x()), hn::Set(Tag(), query.y()),
                             hn::Set(Tag(), query.z())};
      const Points<Tag> a = Points<Tag>::Load(corners.data(), lane);
      const auto own =
          Projection<Tag>::Of(from.Minus(a), Points<Tag>::Load(&corners[3], lane).Minus(a),
                              Points<Tag>::Load(&corners[6], lane).Minus(a));
      hn::Store(own.s, Tag(), &found[0][lane]);
      hn::Store(own.t, Tag(), &found[1][lane]);
      hn::Store(own.squared, Tag(), &found[2][lane]);
    }
    const auto& [s, t, squared] = found;
    double least = squared[0];
    size_t best = 0;
#pragma GCC unroll 8
    for (size_t lane = 1; lane < kAtOnce; ++lane) {
      best = squared[lane] < least ? lane : best;
      least = std::min(least, squared[lane]);
    }
    if (!(least < nearest.squared_distance)) continue;
    nearest = {{chosen[first + best],
                {static_cast<float>(std::max(0.0, 1 - s[best] - t[best])),
                 static_cast<float>(s[best]), static_cast<float>(t[best])}},
               least};
  }
  return nearest.squared_distance < before;
}

}  // namespace smoothmap::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace smoothmap {

uint32_t NearestFace(const TriangleTree& tree, const Eigen::Vector3f& query, float bound,
                     const absl::FunctionRef<bool(uint32_t)>* wanted) {
  return SM_DISPATCH(NearestFaceKernel)(tree, query, bound, wanted);
}

uint32_t FirstFace(const TriangleTree& tree, const Eigen::Vector3f& origin,
                   const Eigen::Vector3f& direction, absl::FunctionRef<bool(uint32_t)> wanted) {
  return SM_DISPATCH(FirstFaceKernel)(tree, origin, direction, &wanted);
}

bool LookAtFaces(std::span<const Vec3> positions, std::span<const Face> faces,
                 std::span<const uint32_t> chosen, const Vec3& query, NearestPoint& nearest) {
  return SM_DISPATCH(LookAtFacesKernel)(positions, faces, chosen, query, nearest);
}

}  // namespace smoothmap
#endif
