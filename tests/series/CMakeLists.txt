# The tests write the files that they read.
target_link_libraries(series_tests PRIVATE HDF5::HDF5 MPI::MPI_CXX)
