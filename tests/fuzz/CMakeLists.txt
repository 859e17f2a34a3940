# One libFuzzer program for each reader. Other builds only compile them, for the linters.
# A longer run: build-sanitize/tests/fuzz/fuzz_dump -max_total_time=600 NEW_FOLDER tests/fuzz/seeds/dump

set(readers expression config dump manifest certificate)
foreach(name entry ${readers})
  add_library(fuzz_${name}_code OBJECT ${name}.cpp)
  target_include_directories(fuzz_${name}_code PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_libraries(fuzz_${name}_code PRIVATE expcert_vectors nlohmann_json::nlohmann_json)
endforeach()

if(NOT EXPCERT_SANITIZE)
  return()
endif()
# Only the layers that hold readers guide the fuzzer, since its counters are slow to compile.
foreach(layer core reference formal vectors)
  target_compile_options(expcert_${layer} PRIVATE -fsanitize=fuzzer-no-link)
endforeach()
foreach(name IN LISTS readers)
  add_executable(fuzz_${name})
  target_link_libraries(fuzz_${name} PRIVATE fuzz_entry_code fuzz_${name}_code expcert_vectors)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  # libFuzzer writes what it finds into the first folder, so that is not the seeds'.
  file(MAKE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/found/${name}")
  add_test(NAME fuzz_${name}
           COMMAND fuzz_${name} -seed=1 -runs=5000 -max_total_time=20 -timeout=60 -rss_limit_mb=1024
                   found/${name} "${CMAKE_CURRENT_SOURCE_DIR}/seeds/${name}")
endforeach()
