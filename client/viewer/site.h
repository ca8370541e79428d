#pragma once

#include <string>

#include "client/viewer/workbench.h"
#include "platform/http/server.h"

namespace smoothmap::cli {

// What the viewer answers, and to whom. Everything lies under /TOKEN/: the page's files, which are
// part of the program, and the workbench's actions.
class Site {
 public:
  // Makes up the token. `workbench` must outlive it.
  explicit Site(Workbench& workbench);

  std::string UrlAt(const HostAndPort& address) const;
  HttpResponse Answer(const HttpRequest& request) const;

 private:
  HttpResponse Route(const HttpRequest& request) const;

  Workbench& workbench_;
  std::string root_;
};

}  // namespace smoothmap::cli
