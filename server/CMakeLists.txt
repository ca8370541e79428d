set(layer server)
smoothmap_library(cache cache smoothmap_base)
smoothmap_library(admission admission smoothmap_base Threads::Threads)
smoothmap_library(store store smoothmap_posix smoothmap_mesh)
smoothmap_library(access access smoothmap_posix with_grpc)
smoothmap_library(telemetry telemetry
  smoothmap_base nlohmann_json::nlohmann_json prometheus-cpp::core spdlog::spdlog)
smoothmap_library(rpc rpc smoothmap_access smoothmap_admission smoothmap_cache smoothmap_store
  smoothmap_telemetry smoothmap_match smoothmap_job smoothmap_proto)
smoothmap_library(server . smoothmap_rpc with_reflection)

unset(layer) # the CLI links all above, but not this
smoothmap_library(daemon daemon smoothmap_server CLI11::CLI11 smoothmap_http)
target_compile_definitions(smoothmap_daemon PRIVATE SMOOTHMAP_VERSION="${PROJECT_VERSION}")

add_executable(smoothmap-server daemon/main.cc)
target_link_libraries(smoothmap-server PRIVATE smoothmap_daemon)
