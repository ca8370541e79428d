#pragma once

#include <string>
#include <vector>

#include "asset/image/pixels.h"
#include "core/surface/mesh/landmarks.h"
#include "transfer/link/correspondence.h"

namespace smoothmap {

inline constexpr int kPanelWidth = 380;  // a picture has four side by side

// Values on the meshes, from 0 (fine) to 1 (bad).
struct Heat {
  struct Value {
    uint32_t vertex;
    float value;
  };

  std::string title;
  Both<std::string> ends;           // the legend's words for 0 and for 1
  Both<std::vector<Value>> values;  // a vertex without one takes that of the nearest
};

// A picture of both meshes, the target turned to face like the source: colours and a checker that
// the map carries over, from the front and the back, with the landmarks marked and named; and the
// heat. What has no match is grey. After a stop, the picture is unfinished.
Pixels DrawMap(const Correspondence& link, const Landmarks& landmarks, const Heat& heat);

// What makes the target stand and face as the source does; nothing if it nearly does.
Eigen::Matrix3d TurnLikeTheSource(const Correspondence& link);

Heat ConfidenceHeat(const Both<std::vector<float>>& confidence);
// From the errors at the true pairs, in the unit of accuracy.
Heat ErrorHeat(const std::vector<VertexPair>& truth, const Both<std::vector<float>>& errors);
// From the confidence if there is any, and else from how much the maps stretch the edges.
Heat BestHeat(const Correspondence& link, const Both<std::vector<float>>& confidence);

}  // namespace smoothmap
