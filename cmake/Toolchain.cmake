# Compiler settings, and the function that makes a folder a library.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON) # for the shared client library
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

# Eigen, gRPC and protobuf headers cost more than the code that uses them: parse them once a target.
option(CMAKE_UNITY_BUILD "Compile each target as one file" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

# With 3 GB for each compiler, memory can buy time.
include(ProcessorCount)
ProcessorCount(cores)
cmake_host_system_information(RESULT megabytes QUERY TOTAL_PHYSICAL_MEMORY)
math(EXPR spare_megabytes "${megabytes} - 3000 * ${cores}")
if(spare_megabytes GREATER 0)
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1500000>)
  # Targets instantiate much the same templates, so on few cores one target a layer builds faster.
  # It is slow to build again after an edit.
  if(cores LESS_EQUAL 4 AND NOT SMOOTHMAP_TESTS)
    set(by_layer ON)
  endif()
endif()

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
endif()

# No -march flag: the vector kernels choose their instructions at run time.
add_compile_options(-Wall -Wextra -Werror -pthread -fno-math-errno -fno-semantic-interposition)
if(SMOOTHMAP_SANITIZE)
  add_compile_options(-fsanitize=${SMOOTHMAP_SANITIZE} -fno-sanitize-recover=all -O1 -g1)
  add_link_options(-fsanitize=${SMOOTHMAP_SANITIZE})
endif()
include_directories(${PROJECT_SOURCE_DIR})

# The headers that nearly every library parses are compiled once.
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/empty.cc CONTENT "")
add_library(smoothmap_common_headers OBJECT ${PROJECT_BINARY_DIR}/empty.cc)
target_link_libraries(smoothmap_common_headers PRIVATE Eigen3::Eigen fmt::fmt)
target_precompile_headers(smoothmap_common_headers PRIVATE <absl/status/statusor.h>
  <Eigen/Geometry> <fmt/format.h> <nlohmann/json.hpp> <algorithm> <functional> <map> <set> <span>)

# smoothmap_library(NAME FOLDERS USES...) builds the sources of FOLDERS as smoothmap_NAME. Under
# `by_layer` that is another name for the library of the current `layer`, if one is set.
function(smoothmap_library name folders)
  list(TRANSFORM folders APPEND /*.cc)
  file(GLOB sources CONFIGURE_DEPENDS ${folders})
  list(FILTER sources EXCLUDE REGEX "main\\.cc$")
  set(target smoothmap_${name})
  if(by_layer AND layer)
    set(target smoothmap_${layer}_layer)
  endif()
  if(NOT TARGET ${target})
    add_library(${target} STATIC)
    target_link_libraries(${target} PRIVATE Eigen3::Eigen)
    target_precompile_headers(${target} REUSE_FROM smoothmap_common_headers)
  endif()
  if(NOT TARGET smoothmap_${name})
    add_library(smoothmap_${name} ALIAS ${target})
  endif()
  target_sources(${target} PRIVATE ${sources})
  foreach(used IN LISTS ARGN)
    get_target_property(real ${used} ALIASED_TARGET)
    if(NOT real STREQUAL target)
      target_link_libraries(${target} PUBLIC ${used})
    endif()
  endforeach()
  # Highway compiles a kernel file by including it once for each instruction set.
  list(FILTER sources INCLUDE REGEX "_kernels?\\.cc$")
  set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
    SKIP_PRECOMPILE_HEADERS ON)
endfunction()
