# A project of its own, which uses an installed smoothmap.
cmake_minimum_required(VERSION 3.25)
project(match LANGUAGES CXX)

find_package(smoothmap 1.0 REQUIRED)
add_executable(match match.cc)
target_link_libraries(match PRIVATE smoothmap::client)
