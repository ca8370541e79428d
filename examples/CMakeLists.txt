smoothmap_library(creatures creatures smoothmap_scene)
smoothmap_library(demo demo smoothmap_creatures)
add_executable(smoothmap-creatures demo/main.cc)
target_link_libraries(smoothmap-creatures PRIVATE smoothmap_demo smoothmap_io smoothmap_tables)

# Listed so that the static checks see it; the tests build it against an installed copy.
add_executable(smoothmap-match-example EXCLUDE_FROM_ALL cmake/match.cc)
target_link_libraries(smoothmap-match-example PRIVATE smoothmap_client)
