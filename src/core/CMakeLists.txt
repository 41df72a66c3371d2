ptnest_layer(LINKS Boost::headers Eigen3::Eigen PkgConfig::Deflate PkgConfig::Highway)
target_include_directories(ptnest_core SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
set_source_files_properties(version.cpp PROPERTIES
                            COMPILE_DEFINITIONS PTNEST_VERSION="${PROJECT_VERSION}")
