ptnest_layer(USES timing_model LINKS Eigen3::Eigen PkgConfig::Highway)
