# Installs the libraries and the headers, with the files for find_package and pkg-config.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(argosy_package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/argosy")
get_target_property(argosy_library_type argosy TYPE)

# A static Argosy that uses a compiled fmt needs that library in each user's link.
set(argosy_users_link_fmt FALSE)
if(argosy_library_type STREQUAL "STATIC_LIBRARY" AND NOT argosy_fetched_fmt)
  set(argosy_users_link_fmt TRUE)
endif()

install(TARGETS argosy argosy_main EXPORT argosy-targets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY include/argosy TYPE INCLUDE)
install(FILES LICENSE TYPE DOC)
install(EXPORT argosy-targets NAMESPACE argosy:: DESTINATION "${argosy_package_dir}")

configure_file(cmake/argosy-config.cmake.in argosy-config.cmake @ONLY)
write_basic_package_version_file(argosy-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
  "${PROJECT_BINARY_DIR}/argosy-config.cmake"
  "${PROJECT_BINARY_DIR}/argosy-config-version.cmake"
  cmake/argosy-check-compiler.cmake
  cmake/argosy-discover-tests.cmake
  cmake/argosy-add-tests.cmake
  cmake/argosy-append-argument.cmake
  cmake/argosy-link-tests.cmake
  DESTINATION "${argosy_package_dir}")

# The paths are relative to the .pc file, so that they stay right after `cmake --install --prefix` or a move.
file(RELATIVE_PATH argosy_pc_includedir "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
set(argosy_pc_requires "")
if(argosy_users_link_fmt)
  set(argosy_pc_requires fmt)
endif()
foreach(name argosy argosy-main)
  configure_file(cmake/${name}.pc.in ${name}.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/${name}.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endforeach()
