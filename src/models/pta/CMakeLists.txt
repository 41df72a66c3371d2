ptnest_layer(USES timing_noise LINKS Eigen3::Eigen PkgConfig::Highway PkgConfig::FFTW)
