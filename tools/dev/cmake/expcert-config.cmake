# Read by find_package(expcert). It defines expcert::reference, expcert::formal and expcert::c.

# The C++ libraries are static, so a program links what they use. expcert::c needs none of it.
if(CMAKE_CXX_COMPILER_LOADED)
  include(CMakeFindDependencyMacro)
  find_dependency(fmt)
  find_dependency(hwy)
  find_dependency(OpenSSL COMPONENTS Crypto)
  find_dependency(Threads)
  find_dependency(tomlplusplus)
endif()

# The real path, since /lib may be a link to /usr/lib, and there is no /include.
get_filename_component(expcert_folder "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
include("${expcert_folder}/expcert-targets.cmake")
unset(expcert_folder)
