ptnest_layer(USES core astro series LINKS PkgConfig::Highway)
