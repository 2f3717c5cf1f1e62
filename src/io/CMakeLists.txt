wigner_module(io USES wigner_stepping wigner_tables HDF5::HDF5 ${HDF5_HL_LIBRARIES} ZLIB::ZLIB)
target_link_libraries(wigner_io PRIVATE tomlplusplus::tomlplusplus)
