ptnest_layer(USES astro LINKS PkgConfig::ERFA)
