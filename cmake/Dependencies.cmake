# All from Debian 12; scripts/install-deps names the packages.
find_package(Threads REQUIRED)
find_package(Protobuf REQUIRED) # module mode, and before gRPC
find_package(gRPC CONFIG REQUIRED)
find_package(absl CONFIG REQUIRED)
find_package(meshoptimizer CONFIG REQUIRED)
find_package(CLI11 CONFIG REQUIRED)
find_package(Eigen3 CONFIG REQUIRED)
find_package(fmt CONFIG REQUIRED)
find_package(nanoflann CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(prometheus-cpp CONFIG REQUIRED)
find_package(spdlog CONFIG REQUIRED)
find_package(TBB CONFIG REQUIRED)
find_package(ZLIB REQUIRED)

find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED) # see core/numeric/dense/dispatch.h
add_library(highway INTERFACE IMPORTED)
target_include_directories(highway INTERFACE ${HIGHWAY_INCLUDE_DIR})
target_compile_definitions(highway INTERFACE HWY_DISABLED_TARGETS=HWY_SSSE3)

# SuiteSparse's AMD ordering ships no CMake file. Its archives spare each start two libraries.
find_path(AMD_INCLUDE_DIR amd.h PATH_SUFFIXES suitesparse REQUIRED)
add_library(amd INTERFACE IMPORTED)
target_include_directories(amd INTERFACE ${AMD_INCLUDE_DIR})
foreach(name libamd.a libsuitesparseconfig.a)
  find_library(SUITESPARSE_${name} ${name} REQUIRED)
  target_link_libraries(amd INTERFACE ${SUITESPARSE_${name}})
endforeach()

# gRPC, protobuf and Abseil are fifty shared libraries, and loading them is a tenth of a warm call.
# A program with the property SMOOTHMAP_STATIC_RPC links their archives instead, as one group.
get_filename_component(archive_dir ${Protobuf_LIBRARY} DIRECTORY)
file(GLOB archives ${archive_dir}/libabsl_*.a)
foreach(name grpc++_reflection grpc++ grpc gpr upb address_sorting protobuf re2 cares)
  list(APPEND archives ${archive_dir}/lib${name}.a)
endforeach()
list(JOIN archives " " archives)
set(rpc_group ${PROJECT_BINARY_DIR}/librpc_group.a)
file(CONFIGURE OUTPUT ${rpc_group} CONTENT "GROUP(${archives} -lssl -lcrypto -lz)\n")

function(smoothmap_static_or_shared name)
  set(static $<BOOL:$<TARGET_PROPERTY:SMOOTHMAP_STATIC_RPC>>)
  add_library(${name} INTERFACE)
  target_link_libraries(${name} INTERFACE $<${static}:${rpc_group}>)
  foreach(library IN LISTS ARGN)
    target_link_libraries(${name} INTERFACE $<$<NOT:${static}>:${library}>)
  endforeach()
endfunction()
smoothmap_static_or_shared(with_absl absl::statusor absl::strings absl::flat_hash_map)
smoothmap_static_or_shared(with_protobuf protobuf::libprotobuf)
smoothmap_static_or_shared(with_grpc gRPC::grpc++ protobuf::libprotobuf)
smoothmap_static_or_shared(with_reflection gRPC::grpc++_reflection)

# The same for what few calls need, so that it costs the others no time.
foreach(name draco event_core event_extra event_pthreads pugixml stb webp)
  find_library(ARCHIVE_${name} lib${name}.a REQUIRED)
  find_library(SHARED_${name} ${name} REQUIRED)
  add_library(with_${name} INTERFACE)
  target_link_libraries(with_${name} INTERFACE
    $<IF:$<BOOL:$<TARGET_PROPERTY:SMOOTHMAP_STATIC_RPC>>,${ARCHIVE_${name}},${SHARED_${name}}>)
endforeach()
add_library(with_libevent INTERFACE)
target_link_libraries(with_libevent INTERFACE with_event_extra with_event_pthreads with_event_core)

find_path(THREE_DIR build/three.module.js PATHS /usr/share/javascript/three REQUIRED)
