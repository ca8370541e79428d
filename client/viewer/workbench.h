#pragma once

#include <atomic>
#include <string>

#include "client/cli/pair_files.h"
#include "client/viewer/packets.h"
#include "client/viewer/symmetry.h"
#include "transfer/job/job.h"

namespace smoothmap::cli {

// What the page can ask of one pair, from any thread. It gets a packet: see packets.h. It sends its
// landmarks each time, as a JSON list of {name, source, target}. Those two are spots: a `vertex`,
// and perhaps a `place` near it, in its file's coordinates.
class Workbench {
 public:
  struct Setup {
    PairFiles pair;
    Both<KeptModel> models;
    v1::TransferSpec spec;  // all but the landmarks
    Landmarks landmarks;    // to open with
  };

  // `session` must outlive it.
  Workbench(Setup setup, const Session& session, Client client)
      : setup_(std::move(setup)),
        shown_(setup_.pair.meshes()),
        symmetries_{Symmetry::Of(setup_.pair.source()), Symmetry::Of(setup_.pair.target())},
        session_(session),
        client_(std::move(client)) {}

  std::string Meshes() const;
  // As a GLB: see showing.h.
  StatusOr<std::string> Source() const;
  // Likewise. It cancels the one before.
  StatusOr<std::string> Result(const std::string& landmarks);
  // Cancels the one before.
  StatusOr<std::string> Match(const std::string& landmarks);
  // The spot across from the first landmark, on each mesh that has one.
  StatusOr<std::string> Twins(const std::string& landmarks) const;
  // Files to save, with their "names".
  StatusOr<std::string> LandmarkFile(const std::string& landmarks) const;
  StatusOr<std::string> TransferFiles(const std::string& landmarks, bool wrap,
                                      const std::string& extension) const;

  // Cancels all, now and later.
  void Close() { closed_ = true; }

 private:
  StatusOr<Landmarks> LandmarksIn(const std::string& json) const;
  StatusOr<v1::RefineMapRequest> Request(const std::string& landmarks) const;
  StatusOr<TransferOutput> Transfer(v1::TransferSpec spec, const std::string& landmarks,
                                    const StopCheck& stop) const;
  // Without those on reading, which the page has shown since it opened.
  std::vector<std::string> NotesOf(const TransferOutput& output) const;

  Setup setup_;
  const ShownPair shown_;
  const Both<std::optional<Symmetry>> symmetries_;
  const Session& session_;
  Client client_;
  std::atomic<size_t> matches_ = 0;
  std::atomic<size_t> results_ = 0;
  std::atomic<bool> closed_ = false;
};

}  // namespace smoothmap::cli
