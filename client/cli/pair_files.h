#pragma once

#include <string>

#include "asset/scene/asset.h"
#include "asset/tables/index_files.h"
#include "client/cli/part_flags.h"
#include "client/cli/session.h"
#include "client/io/input_files.h"
#include "client/io/kept_model.h"
#include "proto/requests/requests.h"
#include "smoothmap/client.h"
#include "transfer/link/correspondence.h"

namespace smoothmap::cli {

// The two meshes of a command, and the files whose indices refer to them.
class PairFiles {
 public:
  PairFiles() = default;
  PairFiles(Both<std::string> paths, bool one_based, PartFlags parts = {})
      : paths_(std::move(paths)), one_based_(one_based), parts_(std::move(parts)) {}

  // SOURCE, TARGET, --one-based and the PartFlags.
  void Declare(Flags& flags);

  // All later reading goes through `inputs` too.
  Status Load(const InputFiles& inputs);
  // Also keeps the files, for transfers.
  StatusOr<Both<KeptModel>> LoadAndKeep(const InputFiles& inputs);

  const Mesh& source() const { return meshes_[kSource]; }
  const Mesh& target() const { return meshes_[kTarget]; }
  const Both<Mesh>& meshes() const { return meshes_; }
  const Both<std::string>& paths() const { return paths_; }
  const PartFlags& parts() const { return parts_; }
  uint32_t base() const { return one_based_ ? 1 : 0; }

  // An empty path leaves that direction unset.
  StatusOr<v1::MapPair> ReadMaps(const Both<std::string>& paths) const;
  // The request's mark_files have paths for names; what they say takes their place.
  Status ReadMarks(v1::RefineMapRequest& request);
  Status ReadLandmarks(const std::string& path, v1::RefineMapRequest& request);
  StatusOr<v1::VertexPairs> ReadTruth(const std::string& path) const;
  StatusOr<v1::VertexPairs> ReadVts(const Both<std::string>& paths) const;

  // The client's calls on these meshes. A refusal of one names its file.
  StatusOr<RefineResult> Refine(const Client& client, v1::RefineMapRequest request,
                                const ProgressCallback& on_progress = {}) const;
  StatusOr<EvaluateResult> Evaluate(const Client& client, v1::EvaluateMapRequest request,
                                    const ProgressCallback& on_progress = {}) const;
  StatusOr<Correspondence> Link(const Session& session, const RefineResult& result) const;
  // Puts the path in place of a "source" or "target" that opens the message.
  Status NamingFiles(const Status& status) const;

  // On the files read so far.
  const Notes& notes() const { return notes_; }

 private:
  template <typename T>
  StatusOr<T> NamingFiles(StatusOr<T> result) const {
    return result.ok() ? std::move(result) : NamingFiles(result.status());
  }
  // parse(bytes, context(), args...), with the path in its errors.
  template <typename Parser, typename... Args>
  auto ParseFile(const std::string& path, Parser parse, Args&&... args) const
      -> std::invoke_result_t<Parser, std::string_view, IndexContext, Args...>;
  Status TakeMeshes(const Both<Asset>& assets);
  IndexContext context() const { return {{&source(), &target()}, base()}; }

  Both<std::string> paths_;
  bool one_based_ = false;
  PartFlags parts_;
  InputFiles inputs_;
  Both<Mesh> meshes_;
  Notes notes_;
};

// Fills each file that is named by its path with its content.
Status ReadContents(const InputFiles& inputs, v1::MarkFiles& files);

// Beside map.txt lies map.WORD.txt; and beside no path, none.
std::string PathBeside(const std::string& path, std::string_view word);

}  // namespace smoothmap::cli
