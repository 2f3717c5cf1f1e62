find_package(Iconv REQUIRED)
wigner_module(tables USES wigner_core Iconv::Iconv)
