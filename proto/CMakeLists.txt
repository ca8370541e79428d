file(GLOB protos CONFIGURE_DEPENDS smoothmap/v1/*.proto)
set(service ${CMAKE_CURRENT_BINARY_DIR}/smoothmap/v1/service.grpc.pb.cc)
foreach(proto IN LISTS protos)
  get_filename_component(name ${proto} NAME_WE)
  list(APPEND messages ${CMAKE_CURRENT_BINARY_DIR}/smoothmap/v1/${name}.pb.cc)
endforeach()
set(protoc $<TARGET_FILE:protobuf::protoc> -I${CMAKE_CURRENT_SOURCE_DIR})
add_custom_command(
  OUTPUT ${messages} ${service}
  COMMAND ${protoc} --cpp_out=. ${protos}
  COMMAND ${protoc} --grpc_out=. --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>
          ${CMAKE_CURRENT_SOURCE_DIR}/smoothmap/v1/service.proto
  DEPENDS ${protos})
add_custom_target(smoothmap_generate DEPENDS ${messages} ${service})

# The messages stand apart from the service, so that the transfer layer needs no gRPC.
add_library(smoothmap_messages STATIC ${messages})
add_dependencies(smoothmap_messages smoothmap_generate)
target_include_directories(smoothmap_messages SYSTEM PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}>)
target_link_libraries(smoothmap_messages PUBLIC with_protobuf)
set_target_properties(smoothmap_messages PROPERTIES UNITY_BUILD OFF) # protoc repeats static names

add_library(smoothmap_proto STATIC ${service})
add_dependencies(smoothmap_proto smoothmap_generate)
target_link_libraries(smoothmap_proto PUBLIC smoothmap_messages with_grpc)

smoothmap_library(requests requests smoothmap_messages smoothmap_hull smoothmap_tables)
