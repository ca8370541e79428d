#pragma once

#include <grpcpp/impl/service_type.h>

#include <memory>

#include "server/rpc/backend.h"

namespace smoothmap::server {

// smoothmap.v1.CorrespondenceService over `backend`, which must outlive it.
std::unique_ptr<grpc::Service> MakeService(Backend& backend);

}  // namespace smoothmap::server
