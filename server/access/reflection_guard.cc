#include <google/protobuf/message.h>

#include "server/access/access.h"

namespace smoothmap::server {
namespace {

using google::protobuf::Message;
using grpc::experimental::InterceptionHookPoints;

// A server interceptor cannot end a call. So for a stranger it blanks each request, which makes the
// service answer with an error, and puts the refusal into that error and into the final status.
class ReflectionGuard final : public grpc::experimental::Interceptor {
 public:
  ReflectionGuard(const Access& access, const grpc::ServerContextBase& context)
      : access_(access), context_(context) {}

  void Intercept(grpc::experimental::InterceptorBatchMethods* batch) override {
    const auto at = [batch](InterceptionHookPoints point) {
      return batch->QueryInterceptionHookPoint(point);
    };
    if (at(InterceptionHookPoints::POST_RECV_INITIAL_METADATA)) verdict_ = access_.Check(context_);
    if (!verdict_.ok()) {
      if (at(InterceptionHookPoints::POST_RECV_MESSAGE) && batch->GetRecvMessage() != nullptr) {
        static_cast<Message*>(batch->GetRecvMessage())->Clear();
      }
      if (at(InterceptionHookPoints::PRE_SEND_MESSAGE)) {
        // The service's own response object, which it fills anew for each request.
        Refuse(*const_cast<Message*>(static_cast<const Message*>(batch->GetSendMessage())));
      }
      if (at(InterceptionHookPoints::PRE_SEND_STATUS)) {
        batch->ModifySendStatus({grpc::StatusCode::UNAUTHENTICATED, MessageOf(verdict_)});
      }
    }
    batch->Proceed();
  }

 private:
  void Refuse(Message& response) const {
    const auto field = [](const Message& message, const char* name) {
      return message.GetDescriptor()->FindFieldByName(name);
    };
    response.Clear();
    Message& error =
        *response.GetReflection()->MutableMessage(&response, field(response, "error_response"));
    error.GetReflection()->SetInt32(&error, field(error, "error_code"),
                                    grpc::StatusCode::UNAUTHENTICATED);
    error.GetReflection()->SetString(&error, field(error, "error_message"), MessageOf(verdict_));
  }

  const Access& access_;
  const grpc::ServerContextBase& context_;
  Status verdict_ = absl::UnauthenticatedError("the call has no headers");
};

class ReflectionGuardFactory final : public grpc::experimental::ServerInterceptorFactoryInterface {
 public:
  explicit ReflectionGuardFactory(const Access& access) : access_(access) {}

  grpc::experimental::Interceptor* CreateServerInterceptor(
      grpc::experimental::ServerRpcInfo* call) override {
    const std::string_view method = call->method() != nullptr ? call->method() : "";
    if (method != "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo") return nullptr;
    return new ReflectionGuard(access_, *call->server_context());
  }

 private:
  const Access& access_;
};

}  // namespace

std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface> GuardReflection(
    const Access& access) {
  return std::make_unique<ReflectionGuardFactory>(access);
}

}  // namespace smoothmap::server
