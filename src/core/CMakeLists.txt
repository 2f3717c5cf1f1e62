wigner_module(core USES fmt::fmt PkgConfig::MUPARSER PkgConfig::FFTW)
set_source_files_properties(version.cpp PROPERTIES COMPILE_DEFINITIONS
                                                   WIGNER_VERSION="${PROJECT_VERSION}")
