#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "asset/formats/reading.h"
#include "client/io/input_files.h"

namespace smoothmap {

// How far the names in a mesh file may lead.
enum class Reach { kAnywhere, kFolder };

// A mesh file on the disk, and the way to the files that it names.
class Neighbours {
 public:
  Neighbours(std::string mesh_path, InputFiles inputs, Reach reach = Reach::kAnywhere)
      : path_(std::move(mesh_path)), inputs_(std::move(inputs)), reach_(reach) {}

  // Reads the mesh file. The result refers to this object.
  StatusOr<ModelFile> Open();

  // Only plain files: a name in a mesh file must not make us wait on a pipe or a device.
  StatusOr<std::string> Load(const std::string& name);

  const std::vector<std::string>& files_read() const { return files_read_; }
  // On those of them that lie outside the model's folder.
  const Notes& notes() const { return notes_; }

  std::filesystem::path folder() const { return std::filesystem::path(path_).parent_path(); }

 private:
  std::string path_;
  InputFiles inputs_;
  Reach reach_;
  std::vector<std::string> files_read_;
  size_t bytes_read_ = 0;
  Notes notes_;
};

}  // namespace smoothmap
