find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

smoothmap_library(test_support support smoothmap_match smoothmap_creatures smoothmap_posix)

# smoothmap_tests(FOLDER USES...) builds FOLDER's sources as the program FOLDER_test.
function(smoothmap_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  add_executable(${folder}_test ${sources})
  target_link_libraries(${folder}_test PRIVATE ${ARGN} GTest::gmock_main)
  target_compile_options(${folder}_test PRIVATE -O1) # halves the time to compile
  set_target_properties(${folder}_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  gtest_discover_tests(${folder}_test DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 300)
endfunction()

smoothmap_tests(core smoothmap_test_support)
smoothmap_tests(server smoothmap_test_support smoothmap_server smoothmap_client smoothmap_http
  smoothmap_demo)
# Apart from gRPC and TBB, which ThreadSanitizer cannot see into.
smoothmap_tests(concurrency smoothmap_admission smoothmap_cache)

smoothmap_library(fuzz_targets fuzz smoothmap_lists smoothmap_job)
smoothmap_tests(asset smoothmap_test_support smoothmap_io)
smoothmap_tests(transfer smoothmap_test_support smoothmap_io smoothmap_job)
smoothmap_tests(client smoothmap_test_support smoothmap_fuzz_targets)
foreach(name asset_test transfer_test client_test)
  target_compile_definitions(${name} PRIVATE SMOOTHMAP_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/samples")
endforeach()

# Needs Clang, and SMOOTHMAP_SANITIZE with fuzzer-no-link.
add_executable(smoothmap-fuzz EXCLUDE_FROM_ALL fuzz/main.cc)
target_link_libraries(smoothmap-fuzz PRIVATE smoothmap_fuzz_targets -fsanitize=fuzzer)

find_package(benchmark CONFIG REQUIRED)
add_executable(smoothmap-bench bench/main.cc)
target_link_libraries(smoothmap-bench PRIVATE smoothmap_test_support benchmark::benchmark)
