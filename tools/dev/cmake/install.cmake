# What `cmake --install` puts where. The installed tree can be moved.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# The program writes its own man page and completion, from its table of commands.
set(generated "${PROJECT_BINARY_DIR}/generated")
file(MAKE_DIRECTORY "${generated}")
add_custom_command(
  OUTPUT "${generated}/expcert.1.gz" "${generated}/expcert.bash"
  COMMAND expcert --man-page > expcert.1
  COMMAND gzip -9nf expcert.1
  COMMAND expcert --bash-completion > expcert.bash
  DEPENDS expcert
  WORKING_DIRECTORY "${generated}"
  COMMENT "Writing the man page and the completion"
  VERBATIM)
add_custom_target(expcert_manual ALL DEPENDS "${generated}/expcert.1.gz")

# All that is installed, without the tests. tools/run builds this.
add_custom_target(expcert_product)
add_dependencies(expcert_product expcert expcert_manual expcert_c)

install(TARGETS expcert)
install(FILES "${generated}/expcert.1.gz" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES "${generated}/expcert.bash" RENAME expcert
        DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")
install(FILES reference/capi/expcert_pkg.sv DESTINATION "${CMAKE_INSTALL_DATADIR}/expcert")
install(PROGRAMS tools/signoff/shards/expcert-array.sbatch DESTINATION "${CMAKE_INSTALL_DATADIR}/expcert")
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC OPTIONAL)
install(DIRECTORY tests/install/tutorial TYPE DOC)

foreach(library reference formal c)
  set_target_properties(expcert_${library} PROPERTIES EXPORT_NAME ${library})
  install(TARGETS expcert_${library} EXPORT expcert
          INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
endforeach()
install(DIRECTORY reference/include/ formal/include/ TYPE INCLUDE)

set(cmake_folder "${CMAKE_INSTALL_LIBDIR}/cmake/expcert")
write_basic_package_version_file("${generated}/expcert-config-version.cmake"
                                 COMPATIBILITY SameMajorVersion)
install(EXPORT expcert NAMESPACE expcert:: FILE expcert-targets.cmake DESTINATION "${cmake_folder}")
install(FILES tools/dev/cmake/expcert-config.cmake "${generated}/expcert-config-version.cmake"
        DESTINATION "${cmake_folder}")

# expcert.pc finds the other folders from its own.
foreach(folder INCLUDEDIR DATADIR)
  file(RELATIVE_PATH pc_${folder} "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_${folder}}")
endforeach()
configure_file(tools/dev/cmake/expcert.pc.in "${generated}/expcert.pc" @ONLY)
install(FILES "${generated}/expcert.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
