ptnest_layer(USES core LINKS PkgConfig::Highway)
