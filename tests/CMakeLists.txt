find_package(GTest REQUIRED)

# The tests spend their time in the libraries, and compile far faster this way.
add_compile_options(-O1)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC ptnest_core GTest::gtest)
set_source_files_properties(support/locations.cpp PROPERTIES COMPILE_DEFINITIONS
  "PTNEST_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";PTNEST_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")

# Each layer's tests are in the folder of the same name, and make one program: <layer>_tests.
include(GoogleTest)
get_property(layers GLOBAL PROPERTY PTNEST_LAYERS)
foreach(layer IN LISTS layers)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.cpp models/${layer}/*.cpp)
  if(NOT sources)
    continue()
  endif()

  # A layer's own outside libraries are open to its tests, which check it against them.
  get_target_property(libraries ptnest_${layer} LINK_LIBRARIES)
  add_executable(${layer}_tests ${sources})
  target_link_libraries(${layer}_tests PRIVATE ${libraries} ptnest_${layer} test_support
                        GTest::gtest_main)
  gtest_discover_tests(${layer}_tests TEST_PREFIX ${layer}. DISCOVERY_MODE PRE_TEST
                       PROPERTIES TIMEOUT 600)
endforeach()

# Folders with a CMakeLists.txt add what their tests need besides.
ptnest_add_folders(* models/*)

add_subdirectory(${PROJECT_SOURCE_DIR}/mpi_tests ${PROJECT_BINARY_DIR}/mpi_tests)
