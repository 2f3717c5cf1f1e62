# The Python package goes to another place for each way of installing, so each has a component.

# wigner_install_python(<folder> [<option of install>...])
function(wigner_install_python folder)
  install(DIRECTORY tools/python/wigner DESTINATION ${folder} ${ARGN} PATTERN __pycache__ EXCLUDE)
  if(WIGNER_HAS_PYTHON)
    install(TARGETS wigner_python LIBRARY DESTINATION ${folder}/wigner ${ARGN})
  endif()
endfunction()

if(WIGNER_HAS_PYTHON)
  set_target_properties(wigner_python PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
endif()

if(SKBUILD)
  wigner_install_python(. COMPONENT wheel)
  install(TARGETS wigner DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT wheel)
  return()
endif()
if(NOT Python_Interpreter_FOUND)
  return()
endif()

set(python_version ${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})
set(WIGNER_PYTHON_FOLDER lib/python${python_version}/site-packages
    CACHE STRING "Where in the prefix the Python package goes")
wigner_install_python(${WIGNER_PYTHON_FOLDER} COMPONENT python)

set(debian COMPONENT debian EXCLUDE_FROM_ALL)
wigner_install_python(lib/python3/dist-packages ${debian})
file(CONFIGURE OUTPUT debian/wigner-tools
     CONTENT "#!/usr/bin/python3\nimport sys\n\nfrom wigner.cli import main\n\nsys.exit(main())\n")
install(PROGRAMS ${PROJECT_BINARY_DIR}/debian/wigner-tools TYPE BIN ${debian})
set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR} wigner Unspecified /
                                 ${PROJECT_BINARY_DIR} wigner debian /)
string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS
       ", python3-h5py, python3-matplotlib, python3-numpy, python3-pil, python3-xarray")
if(WIGNER_HAS_PYTHON)
  math(EXPR next_minor "${Python_VERSION_MINOR} + 1")
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS
         ", python3 (>= ${python_version}), python3 (<< 3.${next_minor})")
endif()
