#include "client/viewer/site.h"

#include <cstring>
#include <random>

#include "asset/formats/reading.h"
#include "core/base/sha256.h"

// Names and contents in turn, each ended by a 0, and then an empty name; see CMakeLists.txt.
extern "C" const char kPageArchive;

namespace smoothmap::cli {
namespace {

HttpResponse PageFile(const std::string& name) {
  for (const char* entry = &kPageArchive; *entry != '\0';) {
    const std::string_view content = entry + std::strlen(entry) + 1;
    if (name == entry) {
      const std::string extension = ExtensionOf(name);
      return {200, std::string(content),
              fmt::format("text/{}; charset=utf-8",
                          extension == ".js" ? "javascript" : extension.substr(1))};
    }
    entry = content.data() + content.size() + 1;
  }
  return {404, "There is no such page.\n"};
}

// Another site's name may be made to lead to this machine, and another site's page may post to it.
// The port is not checked, so that a tunnel works.
bool IsFromOwnPage(const HttpRequest& request) {
  const auto host = HostAndPort::Parse(request.host);
  const auto named = host.has_value() ? host : HostAndPort::Parse(request.host + ":80");
  const std::string own = "http://" + request.host;
  return named.has_value() && named->IsLoopback() && request.origin.value_or(own) == own;
}

HttpResponse ResponseOf(StatusOr<std::string> packet) {
  if (packet.ok()) return {200, *std::move(packet), "application/octet-stream"};
  return {absl::IsInvalidArgument(packet.status()) ? 400 : 503, MessageOf(packet.status())};
}

}  // namespace

Site::Site(Workbench& workbench) : workbench_(workbench) {
  std::random_device random("/dev/urandom");
  root_ = fmt::format("/{:08x}{:08x}{:08x}{:08x}/", random(), random(), random(), random());
}

std::string Site::UrlAt(const HostAndPort& address) const {
  return "http://" + address.Text() + root_;
}

HttpResponse Site::Route(const HttpRequest& request) const {
  if (!IsFromOwnPage(request)) return {403, "The Host or the Origin is not this page's.\n"};
  // As digests, so that the time taken says nothing of the token.
  if (Sha256({request.path.substr(0, root_.size())}) != Sha256({root_}))
    return {403, "Open the whole address that smoothmap view has printed.\n"};
  const std::string name = request.path.substr(root_.size());
  if (!request.is_post) {
    if (name == "meshes") return ResponseOf(workbench_.Meshes());
    if (name == "source") return ResponseOf(workbench_.Source());
    return PageFile(name.empty() ? "index.html" : name);
  }
  if (name == "match") return ResponseOf(workbench_.Match(request.body));
  if (name == "result") return ResponseOf(workbench_.Result(request.body));
  if (name == "twins") return ResponseOf(workbench_.Twins(request.body));
  if (name == "landmarks") return ResponseOf(workbench_.LandmarkFile(request.body));
  if (name.starts_with("transfer.") || name.starts_with("wrap."))
    return ResponseOf(
        workbench_.TransferFiles(request.body, name.starts_with("wrap."), ExtensionOf(name)));
  return {404, "There is no such action.\n"};
}

HttpResponse Site::Answer(const HttpRequest& request) const {
  HttpResponse response = Route(request);
  response.headers = {
      {"Content-Security-Policy",
       "default-src 'self'; img-src data: blob:; base-uri 'none'; form-action 'none'; "
       "frame-ancestors 'none'"},
      {"Referrer-Policy", "same-origin"},
      {"X-Content-Type-Options", "nosniff"},
      {"Cache-Control", "no-store"}};
  return response;
}

}  // namespace smoothmap::cli
