#pragma once

#include <map>
#include <string>
#include <vector>

#include "client/io/neighbours.h"
#include "smoothmap/named_file.h"

namespace smoothmap {

// A mesh file and all that it names, read once: to be sent, or to be parsed again and again.
class KeptModel {
 public:
  // Only parsing finds what a file names, so this gives the asset too. Errors name the path.
  static StatusOr<KeptModel> Read(const std::string& path, const InputFiles& inputs, Asset& asset);

  // Without the asset, which spares the parsing of a GLB that names no file.
  static StatusOr<KeptModel> Read(const std::string& path, const InputFiles& inputs, Reach reach);

  // It opens no path, and may be used on any thread while this object stays where it is.
  ModelFile file() const;

  const std::vector<std::string>& files_read() const { return files_read_; }
  // On those that lie outside its folder.
  const Notes& notes() const { return notes_; }
  // Whether all that it names was found, and lies in its folder.
  bool is_self_contained() const { return is_self_contained_; }

  // The model under its file's name, and its companions under names that a server finds them by.
  NamedFile Model() const;
  std::vector<NamedFile> Companions() const;

 private:
  struct Named {
    StatusOr<std::string> content;
    std::string place;
  };

  Status FindNamed(Neighbours& neighbours, Asset& asset);

  ModelFile file_;
  std::map<std::string, Named> named_;  // by the model's word for each
  std::vector<std::string> files_read_;
  Notes notes_;
  bool is_self_contained_ = true;
};

}  // namespace smoothmap
