# ptnest_layer([COLD] [USES layer...] [LINKS library...])
#
# Makes the calling folder a static library named ptnest_<folder>. Its headers are offered through
# an include directory that holds this folder alone, so `#include "store/..."` compiles only in a
# layer that USES store. That is how the build enforces the direction of the data flow.
# A COLD layer has no inner loops, and is optimised for a short build.
function(ptnest_layer)
  cmake_parse_arguments(LAYER "COLD" "" "USES;LINKS" ${ARGN})
  get_filename_component(name ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR}/src ${CMAKE_CURRENT_SOURCE_DIR})

  set(view ${PROJECT_BINARY_DIR}/layers/${name})
  get_filename_component(parent ${view}/${path} DIRECTORY)
  file(MAKE_DIRECTORY ${parent})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${view}/${path} SYMBOLIC)

  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  list(TRANSFORM LAYER_USES PREPEND ptnest_)
  add_library(ptnest_${name} STATIC ${sources})
  target_include_directories(ptnest_${name} PUBLIC ${view} ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(ptnest_${name} PUBLIC ${LAYER_USES} fmt::fmt PRIVATE ${LAYER_LINKS})
  if(LAYER_COLD)
    target_compile_options(ptnest_${name} PRIVATE $<$<CONFIG:Release>:-O1>)
  endif()
  set_property(GLOBAL APPEND PROPERTY PTNEST_LAYERS ${name})
endfunction()

# Adds each folder that matches one of the patterns and has a CMakeLists.txt.
function(ptnest_add_folders)
  list(TRANSFORM ARGN APPEND /CMakeLists.txt OUTPUT_VARIABLE patterns)
  file(GLOB lists CONFIGURE_DEPENDS ${patterns})
  foreach(list_file IN LISTS lists)
    get_filename_component(folder ${list_file} DIRECTORY)
    if(NOT folder STREQUAL "${PROJECT_SOURCE_DIR}/src/cli")
      add_subdirectory(${folder})
    endif()
  endforeach()
endfunction()
