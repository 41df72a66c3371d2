ptnest_layer(USES core store LINKS PkgConfig::Highway)
