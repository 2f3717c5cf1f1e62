include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# Libraries from a cluster's modules are then found at run time without loading the modules.
set_target_properties(wigner wigner_library PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS wigner)
install(TARGETS wigner_library EXPORT wigner)
install(DIRECTORY include/wigner TYPE INCLUDE)
install(DIRECTORY inputs jobscripts examples DESTINATION ${CMAKE_INSTALL_DATADIR}/wigner
        PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md CITATION.cff TYPE DOC OPTIONAL)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/wigner)
# A program written against a release builds against every later one.
write_basic_package_version_file(wigner-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT wigner NAMESPACE wigner:: FILE wigner-targets.cmake DESTINATION ${package_folder})
install(FILES cmake/wigner-config.cmake ${PROJECT_BINARY_DIR}/wigner-config-version.cmake
        DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The wigner project" CACHE STRING "Maintainer of the package")
set(CPACK_PACKAGE_DESCRIPTION
    "The program, the C++ library with its headers, the Python package, examples and job scripts.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# No library depends on the launcher, so dpkg-shlibdeps cannot find it.
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, libopenmpi-dev, python3-mpi4py, python3-scipy")
include(${CMAKE_CURRENT_LIST_DIR}/InstallPython.cmake)
include(CPack)
