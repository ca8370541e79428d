# The page and three.js are assembled into the program, so that the viewer opens no file to serve.
file(GLOB own RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/page CONFIGURE_DEPENDS page/*.html page/*.css page/*.js)
set(assembly ".section .rodata\n.globl kPageArchive\n.hidden kPageArchive\nkPageArchive:\n")
foreach(name IN LISTS own ITEMS three/build/three.module.js three/examples/jsm/controls/TrackballControls.js
    three/examples/jsm/loaders/GLTFLoader.js)
  if(name MATCHES "^three/(.*)")
    set(path ${THREE_DIR}/${CMAKE_MATCH_1})
  else()
    set(path ${CMAKE_CURRENT_SOURCE_DIR}/page/${name})
  endif()
  list(APPEND paths ${path})
  string(APPEND assembly ".asciz \"${name}\"\n.incbin \"${path}\"\n.byte 0\n")
endforeach()
set(archive ${CMAKE_CURRENT_BINARY_DIR}/page_archive.cc)
file(CONFIGURE OUTPUT ${archive} CONTENT "asm(R\"(${assembly}.byte 0\n.previous)\");\n")
set_source_files_properties(${archive} PROPERTIES OBJECT_DEPENDS "${paths}" SKIP_UNITY_BUILD_INCLUSION ON)
add_library(smoothmap_page STATIC ${archive})

smoothmap_library(viewer . smoothmap_cli smoothmap_http smoothmap_page)
