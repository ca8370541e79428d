file(GLOB protos CONFIGURE_DEPENDS smoothmap/v1/*.proto)
set(generated ${CMAKE_CURRENT_BINARY_DIR}/smoothmap/v1/service.grpc.pb.cc)
foreach(proto IN LISTS protos)
  get_filename_component(name ${proto} NAME_WE)
  list(APPEND generated ${CMAKE_CURRENT_BINARY_DIR}/smoothmap/v1/${name}.pb.cc)
endforeach()
set(protoc $<TARGET_FILE:protobuf::protoc> -I${CMAKE_CURRENT_SOURCE_DIR})
add_custom_command(
  OUTPUT ${generated}
  COMMAND ${protoc} --cpp_out=. ${protos}
  COMMAND ${protoc} --grpc_out=. --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>
          ${CMAKE_CURRENT_SOURCE_DIR}/smoothmap/v1/service.proto
  DEPENDS ${protos})
add_custom_target(smoothmap_generate DEPENDS ${generated})

add_library(smoothmap_proto STATIC ${generated})
add_dependencies(smoothmap_proto smoothmap_generate)
target_include_directories(smoothmap_proto SYSTEM PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}>)
target_link_libraries(smoothmap_proto PUBLIC with_grpc)
set_target_properties(smoothmap_proto PROPERTIES UNITY_BUILD OFF) # protoc repeats static names

smoothmap_library(requests requests smoothmap_proto smoothmap_mesh)
