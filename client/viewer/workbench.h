#pragma once

#include <atomic>
#include <string>

#include "client/cli/pair_files.h"
#include "client/viewer/packets.h"
#include "smoothmap/v1/transfer.pb.h"

namespace smoothmap::cli {

// What the page can ask of one pair, from any thread. It sends its landmarks each time, as a JSON
// list of {name, source, target}, and gets a packet: see packets.h.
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
        session_(session),
        client_(std::move(client)) {}

  std::string Meshes();
  // Cancels the one before.
  StatusOr<std::string> Match(const std::string& landmarks);
  StatusOr<std::string> LandmarkFile(const std::string& landmarks) const;
  StatusOr<std::string> TransferFile(const std::string& landmarks, bool wrap) const;

  // Cancels all, now and later.
  void Close() { closed_ = true; }

 private:
  StatusOr<Landmarks> LandmarksIn(const std::string& json) const;
  StatusOr<v1::RefineMapRequest> Request(const std::string& landmarks) const;

  Setup setup_;
  const ShownPair shown_;
  const Session& session_;
  Client client_;
  std::atomic<size_t> matches_ = 0;
  std::atomic<bool> closed_ = false;
};

}  // namespace smoothmap::cli
