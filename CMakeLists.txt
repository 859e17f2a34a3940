cmake_minimum_required(VERSION 3.25)
project(expcert VERSION 1.1.0 LANGUAGES CXX
        DESCRIPTION "Proven ulp bounds and golden vectors for fixed-point exponential hardware")

option(EXPCERT_TESTS "Build the tests and the benchmark" OFF)
option(EXPCERT_STRICT "Treat compiler warnings as errors" OFF)
option(EXPCERT_SANITIZE "Build with clang's AddressSanitizer, UBSan and libFuzzer" OFF)
option(EXPCERT_UNITY "Compile each subfolder as one unit" ON)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# -O3 builds slower and runs no faster here.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
set(CMAKE_CXX_STANDARD 20)

if(EXPCERT_SANITIZE)
  if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    message(FATAL_ERROR "EXPCERT_SANITIZE needs clang; configure with CXX=clang++")
  endif()
  # Any finding ends the program, so that its test fails.
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -gline-tables-only -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined,fuzzer-no-link)
endif()

find_package(Boost 1.74 REQUIRED)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(Threads REQUIRED)
find_package(tomlplusplus REQUIRED)
find_library(EXPCERT_ARB NAMES flint-arb arb REQUIRED)
find_library(EXPCERT_FLINT flint REQUIRED)
find_library(EXPCERT_GMP gmp REQUIRED)
find_library(EXPCERT_MPFR mpfr REQUIRED)
find_library(EXPCERT_Z3 z3 REQUIRED)
find_path(EXPCERT_PEGTL tao/pegtl.hpp REQUIRED)
find_path(EXPCERT_MUSTACHE kainjow/mustache.hpp REQUIRED)

include(tools/dev/cmake/layers.cmake)
add_subdirectory(reference)
add_subdirectory(formal)
add_subdirectory(vectors)
add_subdirectory(tools)

if(PROJECT_IS_TOP_LEVEL)
  include(tools/dev/cmake/install.cmake)
  include(tools/dev/cmake/package.cmake)
else()
  # A project that embeds this one builds only what it links.
  set_property(DIRECTORY PROPERTY EXCLUDE_FROM_ALL ON)
endif()

if(EXPCERT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
