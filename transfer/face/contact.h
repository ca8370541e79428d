// Lids or lips that a shape closes on the source close on the target, whatever its gap.
#pragma once

#include <optional>
#include <vector>

#include "transfer/face/face_link.h"
#include "transfer/face/membrane.h"

namespace smoothmap {

class Contact {
 public:
  static constexpr double kBlink = 0.6;  // the closure past which a shape is one
  static constexpr double kShut = 0.8;   // and past which it shuts the eye

  // `face` must outlive it.
  static StatusOr<Contact> Of(const FaceLink& face, const OrganPair& pair, const StopCheck& stop);

  // Gives the rim the offsets of the source's, and smooths those around it. A shape stretches lids
  // and the corners of a mouth severalfold, and with them any unevenness of the map.
  void Even(std::span<const Vec3> given, std::span<const Eigen::Matrix3d> similarities,
            std::vector<Vec3>& offsets) const;

  // At each station, the source's shape closes a share k of its gap s, and changes that by Δ. The
  // target's gap t then changes by frame · (Δ + k s) - k t. Returns k in the middle.
  double Keep(std::span<const Vec3> given, std::vector<Vec3>& offsets) const;

  // Lifts the skin that has come too near the eyeball, of which the centre has moved by `shift`.
  void ClearTheBall(const Vec3& shift, std::vector<Vec3>& offsets) const;
  // Whether much of what the open eye shows of it is still in sight.
  bool ShowsTheBall(const Vec3& shift, std::span<const Vec3> offsets) const;

 private:
  // A point of a face over the ball, and how far from that it should stay.
  struct Probe {
    Face corners;
    std::array<float, 3> weights;
    double clearance;
  };

  Contact(const FaceLink& face, const OrganPair& pair) : face_(face), pair_(pair) {}

  const Aperture& ApertureOf(size_t side) const { return face_.organ(side, pair_).aperture; }
  Aperture::ByStation<double> Closures(const Aperture::ByStation<Vec3>& changes) const;
  void PlaceProbes(std::span<const Sheet::Reached> near);
  std::optional<double> ClearanceAt(const Vec3& point) const;

  const FaceLink& face_;
  OrganPair pair_;
  Both<Aperture::ByStation<Vec3>> gaps_;
  Membrane band_;
  Membrane smoother_;                      // of the same vertices
  std::optional<TriangleIndex> contents_;  // of an eye
  Ball ball_{};                            // for a flat one, a large one behind it
  std::vector<Probe> probes_;
};

}  // namespace smoothmap
