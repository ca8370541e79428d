// What a TransferSpec asks for: the one set of rules for a transfer's options.
#pragma once

#include <map>
#include <string>

#include "smoothmap/v1/transfer.pb.h"
#include "transfer/job/edit.h"

namespace smoothmap {

// How a door speaks of a spec that breaks a rule.
struct Wording {
  absl::StatusCode code = absl::StatusCode::kInvalidArgument;
  std::map<std::string, std::string> names = {};  // of the fields that it calls otherwise

  std::string operator()(const std::string& field) const {
    const auto name = names.find(field);
    return name == names.end() ? field : name->second;
  }
};

inline bool HasSavedMaps(const v1::TransferSpec& spec) {
  return spec.has_maps() || spec.has_map_file() || spec.has_reverse_map_file();
}

// By a seed, a part or a mask.
bool SaysWhereToMatch(const v1::TransferSpec& spec);

// Also finds all that is wrong with the options, for which it needs no file's content.
StatusOr<TransferOptions> OptionsOf(const v1::TransferSpec& spec, const Wording& wording);

// The match that a transfer starts with, with all of the spec's marks in its mark_files.
v1::RefineMapRequest MatchOf(const v1::TransferSpec& spec);

}  // namespace smoothmap
