ptnest_layer(USES core parallel LINKS PkgConfig::Highway)
