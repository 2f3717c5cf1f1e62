# One message names all that is missing, since under pip each new try starts from nothing.

# wigner_need(<variable> <what> <Debian package>): notes the package unless the variable is true.
macro(wigner_need found what package)
  if(NOT ${found})
    list(APPEND missing_things "${what}")
    list(APPEND missing_packages ${package})
  endif()
endmacro()

function(wigner_stop_if_any_is_missing)
  if(NOT missing_packages)
    return()
  endif()
  list(JOIN missing_things ", " things)
  list(JOIN missing_packages " " packages)
  message(FATAL_ERROR "wigner cannot be built without: ${things}. On Debian or Ubuntu:\n"
                      "    sudo apt install ${packages}\n"
                      "On a cluster, see 'Without root' in docs/install.md.")
endfunction()

# Before project(), whose own complaint names no package.
function(wigner_require_compiler)
  if(CMAKE_CXX_COMPILER OR DEFINED ENV{CXX} OR CMAKE_TOOLCHAIN_FILE)
    return()
  endif()
  find_program(compiler NAMES c++ CC g++ clang++ icpx NO_CACHE)
  wigner_need(compiler "a C++ compiler" g++)
  wigner_stop_if_any_is_missing()
endfunction()
