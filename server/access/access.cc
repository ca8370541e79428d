#include "server/access/access.h"

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/str_split.h>
#include <absl/strings/strip.h>
#include <fcntl.h>
#include <grpc/grpc_security_constants.h>

#include <algorithm>

#include "core/base/sha256.h"
#include "core/base/text.h"
#include "platform/posix/address.h"
#include "platform/posix/file.h"

namespace smoothmap::server {
namespace {

StatusOr<std::string> ReadSetting(std::string_view flag, const std::string& path) {
  if (path.empty()) return "";
  const StatusOr<PosixFile> file = PosixFile::Open(path, O_RDONLY);
  StatusOr<std::string> text = file.ok() ? file->ReadRest(1 << 20) : file.status();
  if (text.ok() && !text->empty()) return text;
  return InvalidArgument("{} {}: {}", flag, Quoted(path),
                         text.ok() ? "the file is empty" : MessageOf(text.status()));
}

StatusOr<bool> IsLoopback(const std::string& address) {
  if (address.empty() || address.starts_with("unix:")) return true;
  if (const std::optional<HostAndPort> parsed = HostAndPort::Parse(address))
    return parsed->IsLoopback();
  return InvalidArgument("--listen is {}, must be HOST:PORT with a port up to 65535",
                         Quoted(address));
}

StatusOr<std::set<std::string>> ReadTokens(const std::string& path) {
  SM_ASSIGN_OR_RETURN(const std::string text, ReadSetting("--token-file", path));
  std::set<std::string> digests;
  size_t number = 0;
  for (absl::string_view line : absl::StrSplit(absl::StripPrefix(text, "\xef\xbb\xbf"), '\n')) {
    ++number;
    line = absl::StripAsciiWhitespace(line);
    if (line.empty() || line[0] == '#') continue;
    if (!std::ranges::all_of(line, absl::ascii_isgraph)) {
      return InvalidArgument(
          "--token-file {}: line {}: a token must be printable ASCII without blanks", Quoted(path),
          number);
    }
    digests.insert(Sha256({{line.data(), line.size()}}));
  }
  // An empty list would otherwise mean that no token is needed.
  if (!path.empty() && digests.empty())
    return InvalidArgument("--token-file {}: it holds no token", Quoted(path));
  return digests;
}

StatusOr<std::shared_ptr<grpc::ServerCredentials>> CredentialsOf(const AccessConfig& config) {
  if (config.tls_certificate.empty() && config.tls_key.empty() && config.tls_client_ca.empty()) {
    return grpc::InsecureServerCredentials();
  }
  if (config.tls_certificate.empty() || config.tls_key.empty())
    return InvalidArgument("TLS needs both --tls-cert and --tls-key");
  // A certificate is verified in the handshake but demanded by each call, so health needs none.
  grpc::SslServerCredentialsOptions options(config.tls_client_ca.empty()
                                                ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                                                : GRPC_SSL_REQUEST_CLIENT_CERTIFICATE_AND_VERIFY);
  auto& own = options.pem_key_cert_pairs.emplace_back();
  SM_ASSIGN_OR_RETURN(own.cert_chain, ReadSetting("--tls-cert", config.tls_certificate));
  SM_ASSIGN_OR_RETURN(own.private_key, ReadSetting("--tls-key", config.tls_key));
  SM_ASSIGN_OR_RETURN(options.pem_root_certs, ReadSetting("--tls-client-ca", config.tls_client_ca));
  return grpc::SslServerCredentials(options);
}

}  // namespace

StatusOr<Access> Access::Load(const AccessConfig& config, const std::string& listen) {
  Access access;
  access.needs_certificate_ = !config.tls_client_ca.empty();
  SM_ASSIGN_OR_RETURN(access.credentials_, CredentialsOf(config));
  SM_ASSIGN_OR_RETURN(access.token_digests_, ReadTokens(config.token_file));
  SM_ASSIGN_OR_RETURN(const bool loopback, IsLoopback(listen));
  if (loopback || access.needs_certificate_ || !access.token_digests_.empty() ||
      config.allow_unauthenticated)
    return access;
  return InvalidArgument(
      "--listen is {}, which others can reach; give --token-file or --tls-client-ca, or else "
      "--allow-unauthenticated",
      Quoted(listen));
}

Status Access::Check(const grpc::ServerContextBase& context) const {
  if (needs_certificate_ &&
      context.auth_context()->FindPropertyValues(GRPC_X509_PEM_CERT_PROPERTY_NAME).empty()) {
    return absl::UnauthenticatedError("this server needs a TLS client certificate");
  }
  if (token_digests_.empty()) return OkStatus();
  const auto header = context.client_metadata().find("authorization");
  if (header == context.client_metadata().end()) {
    return absl::UnauthenticatedError(
        "this server needs a token: send \"authorization: Bearer TOKEN\"");
  }
  const std::string value(header->second.data(), header->second.size());
  constexpr std::string_view kScheme = "bearer ";
  if (absl::StartsWithIgnoreCase(value, kScheme.data()) &&
      token_digests_.contains(Sha256({value.substr(kScheme.size())}))) {
    return OkStatus();
  }
  return absl::UnauthenticatedError("the bearer token is wrong");
}

}  // namespace smoothmap::server
