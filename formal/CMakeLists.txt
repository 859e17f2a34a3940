# The checker is what every proof trusts. Its only include folder holds links to the headers that
# it may see, so it cannot include the analysis, the search, an architecture or a datapath.
set(visible "${CMAKE_CURRENT_BINARY_DIR}/checker_view")
file(MAKE_DIRECTORY "${visible}/expcert" "${visible}/formal" "${visible}/reference")
foreach(folder formal/checker formal/smt reference/graph reference/number reference/oracle
               reference/support)
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${folder}" "${visible}/${folder}" SYMBOLIC)
endforeach()
foreach(header control error graph number target)
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/reference/include/expcert/${header}.hpp"
       "${visible}/expcert/${header}.hpp" SYMBOLIC)
endforeach()
file(GLOB headers CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/include" "include/expcert/*")
foreach(header IN LISTS headers)
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/include/${header}" "${visible}/${header}" SYMBOLIC)
endforeach()

add_library(expcert_checker OBJECT)
expcert_add_sources(expcert_checker checker smt)
set_target_properties(expcert_checker PROPERTIES INCLUDE_DIRECTORIES "${visible}")
target_link_libraries(expcert_checker PRIVATE ${EXPCERT_Z3})

# Nor can it call them: this links with no symbol missing, from the checker and the core alone.
if(PROJECT_IS_TOP_LEVEL AND NOT EXPCERT_SANITIZE)
  add_library(expcert_checker_alone MODULE)
  target_link_libraries(expcert_checker_alone PRIVATE expcert_checker expcert_core)
  target_link_options(expcert_checker_alone PRIVATE "LINKER:--no-undefined")
endif()

file(GLOB folders CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" "*")
list(REMOVE_ITEM folders checker smt)
add_library(expcert_formal STATIC $<TARGET_OBJECTS:expcert_checker>)
add_library(expcert::formal ALIAS expcert_formal)
expcert_add_sources(expcert_formal ${folders})
target_include_directories(expcert_formal
                           PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(expcert_formal PUBLIC expcert_reference PRIVATE ${EXPCERT_Z3})
