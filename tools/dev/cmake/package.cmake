# `cpack` in the build folder writes one Debian package with all that install.cmake lists.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The expcert project")
set(CPACK_PACKAGE_DESCRIPTION
    "A program and libraries that prove error bounds of fixed-point exponential
units, write fault-graded vectors, testbenches and RTL, and judge a design or
its output against them.")
set(CPACK_STRIP_FILES ON)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
# dpkg-shlibdeps finds what the binaries load. The rest is what linking the static libraries takes.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libflint-arb-dev, libflint-dev, libfmt-dev, libgmp-dev, libhwy-dev, libmpfr-dev, libssl-dev, libtomlplusplus-dev, libz3-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cvc5, g++, ghdl, iverilog, opensta, qflow-tech-osu018, verilator, yosys")

include(CPack)
