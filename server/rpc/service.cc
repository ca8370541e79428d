#include "server/rpc/service.h"

#include "server/rpc/handlers.h"
#include "smoothmap/v1/service.grpc.pb.h"

namespace smoothmap::server {
namespace {

using grpc::ServerContext;

class Service final : public v1::CorrespondenceService::Service {
 public:
  explicit Service(Backend& backend) : backend_(backend) {}

  grpc::Status UploadMesh(ServerContext* context, grpc::ServerReader<v1::UploadMeshRequest>* in,
                          v1::UploadMeshResponse* out) override {
    return Serve("UploadMesh", *context, HandleUploadMesh, *in, *out);
  }
  grpc::Status GetMesh(ServerContext* context, const v1::GetMeshRequest* in,
                       v1::GetMeshResponse* out) override {
    return Serve("GetMesh", *context, HandleGetMesh, *in, *out);
  }
  grpc::Status ListMeshes(ServerContext* context, const v1::ListMeshesRequest* in,
                          v1::ListMeshesResponse* out) override {
    return Serve("ListMeshes", *context, HandleListMeshes, *in, *out);
  }
  grpc::Status DeleteMesh(ServerContext* context, const v1::DeleteMeshRequest* in,
                          v1::DeleteMeshResponse* out) override {
    return Serve("DeleteMesh", *context, HandleDeleteMesh, *in, *out);
  }
  grpc::Status RefineMap(ServerContext* context, const v1::RefineMapRequest* in,
                         grpc::ServerWriter<v1::RefineMapResponse>* out) override {
    return Serve("RefineMap", *context, HandleRefineMap, *in, *out);
  }
  grpc::Status EvaluateMap(ServerContext* context, const v1::EvaluateMapRequest* in,
                           grpc::ServerWriter<v1::EvaluateMapResponse>* out) override {
    return Serve("EvaluateMap", *context, HandleEvaluateMap, *in, *out);
  }
  grpc::Status TransferAsset(ServerContext* context, TransferStream* stream) override {
    Call call(*context, backend_);
    return call.Run("TransferAsset", [&] { return HandleTransferAsset(call, *stream); });
  }

 private:
  template <typename In, typename Out>
  grpc::Status Serve(const char* rpc, ServerContext& context, Status (*handle)(Call&, In&, Out&),
                     In& in, Out& out) {
    Call call(context, backend_);
    return call.Run(rpc, [&] { return handle(call, in, out); });
  }

  Backend& backend_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeService(Backend& backend) {
  return std::make_unique<Service>(backend);
}

}  // namespace smoothmap::server
