// Heads that can act: with lids on eyeballs, lashes, a mouth that has a lining, teeth and a tongue.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "asset/scene/scene.h"

namespace smoothmap {

// Lengths are in metres, and places on the head are angles from the nose.
struct Physiognomy {
  Vec3 size = {0.078, 0.112, 0.095};
  double eye_longitude = 0.42;
  double eye_width = 0.18;  // half of it
  double eye_opening = 0.085;
  double mouth_latitude = -0.5;
  double mouth_width = 0.36;
  double lip_gap = 0.004;  // with 0, the lips share their positions
  double nose = 0.22;
  int teeth = 8;             // on each jaw; with 0, there is no tongue either
  bool has_eyes = true;      // or they are painted
  bool has_eyeballs = true;  // or a white is sewn between the lids
  bool has_mouth = true;
  bool is_a_mask = false;
  double detail = 1;  // for about 7,000 detail² vertices
};

// Big eyes, a small mouth, and a rounder skull.
Physiognomy CartoonPhysiognomy();

// From 0 to 1.
struct Expression {
  double jaw = 0;
  double left_blink = 0;
  double right_blink = 0;
  double smile = 0;
  double brows = 0;
  double gaze = 0;
  double tongue = 0;
};

// Each alone, by name.
std::map<std::string, Expression> ActorsExpressions();

struct Actor {
  enum class Tissue : uint8_t { kSkin, kLining, kEyeball, kLash, kTooth, kTongue };

  Mesh mesh;  // numbered alike in every expression
  std::vector<Tissue> tissues;
  std::vector<double> jaw_weights;
  std::vector<double> colours;
  std::vector<Vec3> pivots;  // of the jaw, and of the left and the right eye
};
Actor MakeActor(const Physiognomy& face, const Expression& expression = {});

// With colours and normals, and those expressions as morph targets.
Scene ActorScene(const Physiognomy& face,
                 const std::map<std::string, Expression>& expressions = {});

}  // namespace smoothmap
