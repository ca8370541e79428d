# `cmake --install`, find_package(smoothmap) and the Debian package.
include(CMakePackageConfigHelpers)

# Users link one shared library, so that the solver's dependencies are none of their business.
add_library(smoothmap_shared SHARED
  $<TARGET_OBJECTS:smoothmap_client> $<TARGET_OBJECTS:smoothmap_io>
  $<TARGET_OBJECTS:smoothmap_messages> $<TARGET_OBJECTS:smoothmap_proto>)
target_link_libraries(smoothmap_shared
  PUBLIC absl::statusor protobuf::libprotobuf
  PRIVATE smoothmap_client)
target_link_options(smoothmap_shared PRIVATE LINKER:--exclude-libs,ALL)
target_compile_features(smoothmap_shared INTERFACE cxx_std_17)
set_target_properties(smoothmap_shared PROPERTIES
  EXPORT_NAME client OUTPUT_NAME smoothmap LINKER_LANGUAGE CXX
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

install(TARGETS smoothmap smoothmap-server)
install(TARGETS smoothmap_shared EXPORT smoothmap INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY core/include/ client/include/ TYPE INCLUDE)
install(DIRECTORY ${PROJECT_BINARY_DIR}/proto/smoothmap proto/smoothmap TYPE INCLUDE
  FILES_MATCHING PATTERN "*.proto" PATTERN "*.pb.h" PATTERN "*.grpc.pb.h" EXCLUDE)

# The manual, and all that it links to.
install(FILES README.md Dockerfile TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(DIRECTORY deploy TYPE DOC PATTERN tokens EXCLUDE)
install(DIRECTORY examples/cmake examples/node examples/python DESTINATION ${CMAKE_INSTALL_DOCDIR}/examples)
install(DIRECTORY proto/smoothmap DESTINATION ${CMAKE_INSTALL_DOCDIR}/proto)
install(DIRECTORY client/python DESTINATION ${CMAKE_INSTALL_DOCDIR}/client
  REGEX "/(build|__pycache__|.*\\.egg-info)$" EXCLUDE)

# The table in docs/notices.md is the one list of the packages whose terms are shipped.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS docs/notices.md)
file(STRINGS docs/notices.md rows REGEX "^\\| `")
foreach(row IN LISTS rows)
  string(REGEX REPLACE "^\\| `([^`]+)`.*" "\\1" package "${row}")
  file(REAL_PATH /usr/share/doc/${package}/copyright notice)
  install(FILES ${notice} DESTINATION ${CMAKE_INSTALL_DOCDIR}/notices RENAME ${package}.txt)
endforeach()

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/smoothmap)
write_basic_package_version_file(smoothmap-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT smoothmap NAMESPACE smoothmap:: FILE smoothmap-targets.cmake DESTINATION ${package_dir})
install(FILES cmake/smoothmap-config.cmake ${PROJECT_BINARY_DIR}/smoothmap-config-version.cmake
  DESTINATION ${package_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The smoothmap maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Smooth, dense correspondences between 3D meshes")
set(CPACK_PACKAGE_DESCRIPTION "A gRPC server, a command-line client, a C++ client library and the protos.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libabsl-dev, libprotobuf-dev") # to build against the library
include(CPack)
