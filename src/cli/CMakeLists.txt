get_property(layers GLOBAL PROPERTY PTNEST_LAYERS)
ptnest_layer(COLD USES ${layers} LINKS Boost::program_options nlohmann_json::nlohmann_json)

# Each file commands/NAME.cpp defines NAME_command(), and is registered here.
file(GLOB command_files CONFIGURE_DEPENDS commands/*.cpp)
set(declarations "")
set(calls "")
foreach(file IN LISTS command_files)
  get_filename_component(name ${file} NAME_WE)
  string(APPEND declarations "Command ${name}_command();\n")
  string(APPEND calls "${name}_command(), ")
endforeach()
configure_file(all_commands.cpp.in all_commands.cpp @ONLY)
target_sources(ptnest_cli PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/all_commands.cpp)

file(RELATIVE_PATH python_from_bin /${CMAKE_INSTALL_BINDIR} /${PTNEST_PYTHON_DESTINATION})
set_source_files_properties(python_launcher.cpp PROPERTIES
                            COMPILE_DEFINITIONS PTNEST_PYTHON_FROM_BIN="${python_from_bin}")

add_executable(ptnest main.cpp)
target_link_libraries(ptnest PRIVATE ptnest_cli)
set_target_properties(ptnest PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                      INSTALL_RPATH_USE_LINK_PATH ON)
