ptnest_layer(USES core LINKS MPI::MPI_CXX)
