wigner_test(kernels USES wigner_kernels)
