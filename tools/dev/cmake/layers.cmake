# Helpers that turn a code folder into a target.

# Adds every .cpp file under the given folders to a target. Each subfolder is compiled as one
# unit, so that heavy headers are read once for it. A file named *_simd.cpp includes itself once
# for each instruction set, and so stays alone.
function(expcert_add_sources target)
  foreach(folder IN LISTS ARGN)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp")
    target_sources(${target} PRIVATE ${sources})
    foreach(source IN LISTS sources)
      get_filename_component(group "${source}" DIRECTORY)
      get_filename_component(group "${group}" NAME)
      if(source MATCHES "_simd\\.cpp$")
        set_source_files_properties("${source}" PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
      else()
        set_source_files_properties("${source}" PROPERTIES UNITY_GROUP "${group}")
      endif()
    endforeach()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${EXPCERT_UNITY} UNITY_BUILD_MODE GROUP
                                             POSITION_INDEPENDENT_CODE ON CXX_EXTENSIONS OFF)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_compile_definitions(${target} PRIVATE EXPCERT_VERSION="${PROJECT_VERSION}")
  # Error bounds of floating-point code count each rounding, so none may be fused unasked.
  target_compile_options(${target} PRIVATE -ffp-contract=off)
  # Without optimisation, reading these headers is much of a unit's time.
  if(EXPCERT_SANITIZE)
    target_precompile_headers(${target} PRIVATE <algorithm> <chrono> <filesystem> <fstream>
                              <functional> <future> <map> <random> <set> <fmt/format.h>
                              <nlohmann/json.hpp>)
  endif()
  if(EXPCERT_STRICT)
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Werror)
  endif()
  target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> fmt::fmt)
endfunction()

# Defines `const Resources& <accessor>()` in a target, with the files that match the pattern.
function(expcert_embed target accessor pattern)
  file(GLOB files CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/${pattern}")
  set(output "${CMAKE_CURRENT_BINARY_DIR}/${accessor}.cpp")
  set(script "${PROJECT_SOURCE_DIR}/tools/dev/cmake/embed.cmake")
  add_custom_command(
    OUTPUT "${output}"
    COMMAND "${CMAKE_COMMAND}" "-DACCESSOR=${accessor}" "-DFILES=${files}" "-DOUTPUT=${output}" -P
            "${script}"
    DEPENDS ${files} "${script}"
    COMMENT "Embedding ${accessor}"
    VERBATIM)
  target_sources(${target} PRIVATE "${output}")
endfunction()
