smoothmap_library(io io smoothmap_formats smoothmap_posix)
target_include_directories(smoothmap_io PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
smoothmap_library(client library smoothmap_io smoothmap_proto)

set(layer cli) # the two above are the shared library
smoothmap_library(lists tables smoothmap_io smoothmap_tables)
smoothmap_library(cli "cli;cli/batch" smoothmap_client smoothmap_lists smoothmap_job smoothmap_options CLI11::CLI11)
add_subdirectory(viewer)
add_library(version_macro INTERFACE)
target_compile_definitions(version_macro INTERFACE SMOOTHMAP_VERSION="${PROJECT_VERSION}")
smoothmap_library(commands cli/commands smoothmap_cli smoothmap_viewer version_macro)

add_executable(smoothmap cli/main.cc)
target_link_libraries(smoothmap PRIVATE smoothmap_commands smoothmap_server)
set_target_properties(smoothmap PROPERTIES SMOOTHMAP_STATIC_RPC ON)
target_link_options(smoothmap PRIVATE LINKER:-z,pack-relative-relocs) # a megabyte less to read at start
