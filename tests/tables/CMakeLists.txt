wigner_test(tables USES wigner_tables)
