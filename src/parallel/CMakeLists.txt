wigner_module(parallel USES wigner_core MPI::MPI_CXX FFTW::MPI OpenMP::OpenMP_CXX)
