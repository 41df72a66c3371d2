cmake_minimum_required(VERSION 3.22)
project(gaussian LANGUAGES CXX)

find_package(ptnest 0.1 REQUIRED)
add_executable(gaussian gaussian.cpp)
target_link_libraries(gaussian PRIVATE ptnest::ptnest)
