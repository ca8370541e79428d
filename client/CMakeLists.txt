smoothmap_library(text text smoothmap_posix absl::strings)
target_include_directories(smoothmap_text PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)

smoothmap_library(io io smoothmap_text smoothmap_search)
smoothmap_library(client library smoothmap_io smoothmap_proto)
smoothmap_library(cli cli smoothmap_client smoothmap_options CLI11::CLI11 nlohmann_json::nlohmann_json)
smoothmap_library(commands cli/commands smoothmap_cli)
target_compile_definitions(smoothmap_commands PRIVATE SMOOTHMAP_VERSION="${PROJECT_VERSION}")

add_executable(smoothmap cli/main.cc)
target_link_libraries(smoothmap PRIVATE smoothmap_commands smoothmap_server)
