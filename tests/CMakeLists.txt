find_package(GTest REQUIRED)
include(GoogleTest)

# At -O2 the tests take longer to compile than to run.
add_compile_options($<$<CONFIG:Release>:-Og>)

add_library(expcert_test_support STATIC)
expcert_add_sources(expcert_test_support support)
target_link_libraries(expcert_test_support PUBLIC expcert_tools GTest::gmock_main hwy::hwy)
target_compile_definitions(expcert_test_support PRIVATE EXPCERT_PROGRAM="$<TARGET_FILE:expcert>"
                                                        EXPCERT_SOURCE="${PROJECT_SOURCE_DIR}")

# One program for each layer. A suite whose name ends in "System" runs other programs or takes
# long; the rest are the unit tests, which also run under the sanitizers.
foreach(layer reference formal vectors tools)
  add_executable(${layer}_tests)
  expcert_add_sources(${layer}_tests ${layer})
  target_link_libraries(${layer}_tests PRIVATE expcert_test_support)
  target_link_libraries(${layer}_tests PRIVATE gmpxx)
  if(EXPCERT_SANITIZE)
    target_precompile_headers(${layer}_tests PRIVATE <gmock/gmock.h>)
  endif()
  gtest_discover_tests(${layer}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       PROPERTIES TIMEOUT 900)
endforeach()
target_link_libraries(reference_tests PRIVATE expcert_c)

add_subdirectory(fuzz)
