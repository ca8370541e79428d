smoothmap_library(cache cache smoothmap_base)
smoothmap_library(store store smoothmap_base)
smoothmap_library(rpc rpc smoothmap_cache smoothmap_store smoothmap_match smoothmap_proto)
smoothmap_library(server . smoothmap_rpc gRPC::grpc++_reflection spdlog::spdlog)

add_executable(smoothmap-server main.cc)
target_link_libraries(smoothmap-server PRIVATE smoothmap_server CLI11::CLI11)
