# The library holds every wing but dev/, and all of the program but its entry point.
file(GLOB folders CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" "*/*")
list(FILTER folders EXCLUDE REGEX "^dev/|^program/main$")

add_library(expcert_tools STATIC)
expcert_add_sources(expcert_tools ${folders})
expcert_embed(expcert_tools tool_templates "*/*/templates/*")
target_link_libraries(expcert_tools PUBLIC expcert_vectors)

find_package(CLI11 REQUIRED)
add_executable(expcert)
expcert_add_sources(expcert program/main)
target_link_libraries(expcert PRIVATE expcert_tools CLI11::CLI11)
set_target_properties(expcert PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

if(EXPCERT_TESTS)
  add_subdirectory(dev/bench)
endif()
