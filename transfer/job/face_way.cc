#include "transfer/job/face_way.h"

#include "transfer/morphs/morphs.h"

namespace smoothmap {

StatusOr<std::optional<FaceGuide>> FaceGuideFor(const Asset& source, const Both<Mesh>& meshes,
                                                const TransferOptions& options,
                                                const RigGuide& guide, const StopCheck& stop) {
  const Carry carry = options.carry.value_or(Carry::Everything());
  (void)guide;
  std::vector<SparseRows> shapes;
  if (carry.morphs && options.storable.morphs) {
    for (const MorphName& morph : ShownMorphs(source)) shapes.push_back(OffsetsOf(morph, source));
  }
  return FaceGuide::Of(meshes, {shapes, {}}, stop);
}

}  // namespace smoothmap
