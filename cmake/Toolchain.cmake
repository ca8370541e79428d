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

# smoothmap_library(NAME FOLDERS USES...) builds the sources of FOLDERS as smoothmap_NAME.
function(smoothmap_library name folders)
  list(TRANSFORM folders APPEND /*.cc)
  file(GLOB sources CONFIGURE_DEPENDS ${folders})
  list(FILTER sources EXCLUDE REGEX "main\\.cc$")
  add_library(smoothmap_${name} STATIC ${sources})
  target_link_libraries(smoothmap_${name} PUBLIC ${ARGN})
  # The headers that nearly every library parses are compiled once, with the first.
  target_link_libraries(smoothmap_${name} PRIVATE Eigen3::Eigen)
  if(name STREQUAL base)
    target_precompile_headers(smoothmap_base PRIVATE <absl/status/statusor.h> <Eigen/Geometry>
      <fmt/format.h> <nlohmann/json.hpp> <algorithm> <functional> <map> <set> <span>)
  else()
    target_precompile_headers(smoothmap_${name} REUSE_FROM smoothmap_base)
  endif()
  # Highway compiles a kernel file by including it once for each instruction set.
  list(FILTER sources INCLUDE REGEX "_kernels?\\.cc$")
  set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
    SKIP_PRECOMPILE_HEADERS ON)
endfunction()
