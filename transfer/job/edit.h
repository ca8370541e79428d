// Whole assets through a map:
//
//   SM_RETURN_IF_ERROR(PrepareTransfer(source, target, options));
//   ...match source.mesh and target.mesh into `link`...
//   SM_ASSIGN_OR_RETURN(auto result,
//                       Transfer(link, guide, face, source, target, options, notes));
#pragma once

#include <optional>

#include "asset/scene/allowance.h"
#include "transfer/carry.h"
#include "transfer/looks/bake.h"
#include "transfer/morphs/carry_morphs.h"
#include "transfer/retarget/retarget.h"

namespace smoothmap {

struct TransferOptions {
  std::optional<Carry> carry = {};  // all that the source has, unless it is given
  // What the output will hold. The rest is not worth carrying.
  Carry storable = Carry::Everything();
  // Gives the source in the shape of the target, with only what is carried.
  bool wrap = false;
  // If there are any, a wrap gives only the parts with these names, as clothes for the target.
  std::vector<std::string> clothes = {};
  // Draws the source's look into new textures for the target's own UVs.
  std::optional<BakeOptions> bake = {};
  bool remove_webbing = false;
  std::optional<size_t> max_influences = {};  // of a vertex of the result; the job applies it
  // Asked for what TransferBytes cannot foresee.
  Allowance allowance = {};
};

// All that an asset has to carry.
Carry KindsOf(const Asset& asset);

// Whether the target keeps its own rig, and plays the source's clips on that.
bool Retargets(const Asset& source, const Asset& target, const TransferOptions& options);

// Beside morph targets, that allows for their clips, and for a single material.
bool CarriesOnlyShapes(const Asset& source, const Asset& target, const TransferOptions& options);

// Before the meshes are matched: finds what would stop Transfer, and unpacks the UVs that it will
// part from their materials.
Status PrepareTransfer(Asset& source, Asset& target, const TransferOptions& options);

struct Transferred {
  Asset asset;
  std::vector<RigDoubt> doubts;
  ShapeVerdict shapes;
  BonePairs bones;
  double bare_share = 0;       // of refitted clothes: where the body shows through
  bool is_only_a_rig = false;  // so that no detail of the map shows in it
  bool is_only_shapes = false;
};

// The target's scene with what is carried, and all else as it was. Takes the scene that it edits,
// but leaves the meshes, to which `link` refers. What is replaced or left out is named in `notes`.
StatusOr<Transferred> Transfer(const Correspondence& link, const RigGuide& given,
                               std::optional<FaceGuide> face, Asset& source, Asset& target,
                               const TransferOptions& options, Notes& notes);

// The same for a source that has only clips, and so no link.
StatusOr<Transferred> TransferClips(const Asset& source, Asset target,
                                    const TransferOptions& options, const StopCheck& stop,
                                    Notes& notes);

}  // namespace smoothmap
