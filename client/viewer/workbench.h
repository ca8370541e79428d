#pragma once

#include <atomic>
#include <string>

#include "client/cli/pair_files.h"
#include "transfer/job/transfer.h"

namespace smoothmap::cli {

// What the page can ask of one pair, from any thread. It sends its landmarks each time, as a JSON
// list of {name, source, target}, and gets a packet: see packets.h.
class Workbench {
 public:
  struct Setup {
    PairFiles pair;
    Both<Asset> assets;
    v1::RefineMapRequest request;  // all but the landmarks
    Landmarks landmarks;           // to open with
    TransferOptions transfer;
    bool transfer_fits;
  };

  Workbench(Setup setup, Client client) : setup_(std::move(setup)), client_(std::move(client)) {}

  std::string Meshes();
  // Cancels the one before.
  StatusOr<std::string> Match(const std::string& landmarks);
  StatusOr<std::string> LandmarkFile(const std::string& landmarks) const;
  StatusOr<std::string> TransferFile(const std::string& landmarks, bool wrap) const;

  // Cancels all, now and later.
  void Close() { closed_ = true; }

 private:
  StatusOr<Landmarks> LandmarksIn(const std::string& json) const;
  StatusOr<v1::RefineMapRequest> Request(const std::string& landmarks, bool fits) const;

  Setup setup_;
  Client client_;
  std::atomic<size_t> matches_ = 0;
  std::atomic<bool> closed_ = false;
};

}  // namespace smoothmap::cli
