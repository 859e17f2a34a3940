find_package(benchmark REQUIRED)

add_executable(expcert_bench)
expcert_add_sources(expcert_bench .)
expcert_embed(expcert_bench peer_scripts "scripts/*")
target_link_libraries(expcert_bench PRIVATE expcert_tools benchmark::benchmark hwy::hwy
                                            ${EXPCERT_MPFR})
target_compile_definitions(expcert_bench PRIVATE EXPCERT_PROGRAM="$<TARGET_FILE:expcert>"
                                                 EXPCERT_SOURCE="${PROJECT_SOURCE_DIR}")
set_target_properties(expcert_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
add_dependencies(expcert_bench expcert)
