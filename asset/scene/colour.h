#pragma once

#include <array>
#include <cmath>

namespace smoothmap {

using Colour = std::array<double, 4>;  // red, green, blue and alpha, from 0 to 1

// For red, green and blue; alpha is always linear.
inline double ToLinear(double c) {
  return c <= 0.04045 ? c / 12.92 : std::pow((c + 0.055) / 1.055, 2.4);
}
inline double ToSrgb(double c) {
  return c <= 0.0031308 ? 12.92 * c : 1.055 * std::pow(c, 1 / 2.4) - 0.055;
}

}  // namespace smoothmap
