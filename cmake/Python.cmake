# Sets WIGNER_HAS_PYTHON if the extension module can be built. Only pip insists on it.
set(WIGNER_HAS_PYTHON FALSE)
if(NOT WIGNER_WITH_PYTHON)
  return()
endif()

if(NOT Python_EXECUTABLE)
  # The one that the other tools will use, which need not be the first on the PATH.
  execute_process(
    COMMAND ${PROJECT_SOURCE_DIR}/tools/find-python numpy h5py matplotlib xarray
    OUTPUT_VARIABLE python_with_packages
    OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(python_with_packages)
    set(Python_EXECUTABLE ${python_with_packages})
  endif()
endif()

find_package(Python 3.10 COMPONENTS Interpreter OPTIONAL_COMPONENTS Development.Module)
if(Python_Development.Module_FOUND)
  execute_process(
    COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir
    OUTPUT_VARIABLE pybind11_of_python
    OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  find_package(pybind11 2.10 CONFIG QUIET HINTS ${pybind11_of_python})
endif()

if(Python_Development.Module_FOUND AND pybind11_FOUND)
  set(WIGNER_HAS_PYTHON TRUE)
elseif(SKBUILD)
  wigner_need(Python_Development.Module_FOUND "Python's headers" python3-dev)
  wigner_need(pybind11_FOUND "pybind11" pybind11-dev)
else()
  message(STATUS "Python will only read and plot: its solver needs python3-dev and pybind11-dev")
endif()
