find_package(LAPACK REQUIRED)
wigner_module(device USES wigner_simulation)
target_link_libraries(wigner_device PRIVATE LAPACK::LAPACK PkgConfig::PETSC)
