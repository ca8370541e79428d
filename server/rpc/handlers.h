// One function an RPC; proto/smoothmap/v1/service.proto says what each does.
#pragma once

#include <grpcpp/impl/codegen/proto_utils.h>
#include <grpcpp/support/sync_stream.h>

#include "server/rpc/call.h"
#include "smoothmap/v1/service.pb.h"

namespace smoothmap::server {

Status HandleUploadMesh(Call& call, grpc::ServerReader<v1::UploadMeshRequest>& reader,
                        v1::UploadMeshResponse& response);
Status HandleGetMesh(Call& call, const v1::GetMeshRequest& request, v1::GetMeshResponse& response);
Status HandleListMeshes(Call& call, const v1::ListMeshesRequest& request,
                        v1::ListMeshesResponse& response);
Status HandleDeleteMesh(Call& call, const v1::DeleteMeshRequest& request,
                        v1::DeleteMeshResponse& response);
Status HandleRefineMap(Call& call, const v1::RefineMapRequest& request,
                       grpc::ServerWriter<v1::RefineMapResponse>& writer);
Status HandleEvaluateMap(Call& call, const v1::EvaluateMapRequest& request,
                         grpc::ServerWriter<v1::EvaluateMapResponse>& writer);

using TransferStream =
    grpc::ServerReaderWriter<v1::TransferAssetResponse, v1::TransferAssetRequest>;
Status HandleTransferAsset(Call& call, TransferStream& stream);

}  // namespace smoothmap::server
