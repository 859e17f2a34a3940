# Every subfolder is part of the static library, but for the C ABI, which wraps it. The core is all
# of it that the checker of proofs may use.
set(core number graph oracle support)
file(GLOB folders CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" "*")
list(REMOVE_ITEM folders capi ${core})
set(core_libraries OpenSSL::Crypto Threads::Threads ${EXPCERT_ARB} ${EXPCERT_FLINT} ${EXPCERT_MPFR}
                   ${EXPCERT_GMP})

add_library(expcert_core OBJECT)
expcert_add_sources(expcert_core ${core})
target_include_directories(expcert_core PRIVATE include)
target_link_libraries(expcert_core PRIVATE Boost::headers ${core_libraries})

add_library(expcert_reference STATIC $<TARGET_OBJECTS:expcert_core>)
add_library(expcert::reference ALIAS expcert_reference)
expcert_add_sources(expcert_reference ${folders})
expcert_embed(expcert_reference preset_files "config/presets/*.toml")
target_include_directories(expcert_reference
                           PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(expcert_reference PRIVATE tomlplusplus::tomlplusplus hwy::hwy ${core_libraries})

add_library(expcert_c SHARED)
add_library(expcert::c ALIAS expcert_c)
expcert_add_sources(expcert_c capi)
target_include_directories(expcert_c PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(expcert_c PRIVATE expcert_reference)
target_link_options(expcert_c PRIVATE
                    "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/capi/exports.map")
# Its users need no C++ compiler, so the standard is not passed on.
set_target_properties(
  expcert_c PROPERTIES OUTPUT_NAME expcert VERSION ${PROJECT_VERSION} SOVERSION 1
                       LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}" INTERFACE_COMPILE_FEATURES "")
if(EXPCERT_SANITIZE)
  # Most of the tests' time is spent here; the other layers compile faster as they are.
  target_compile_options(expcert_core PRIVATE -O1)
  target_compile_options(expcert_reference PRIVATE -O1)
endif()
