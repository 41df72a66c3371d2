ptnest_layer(COLD USES core parallel LINKS HDF5::HDF5 MPI::MPI_CXX ZLIB::ZLIB PkgConfig::Deflate)
