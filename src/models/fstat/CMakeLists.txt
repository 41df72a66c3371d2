ptnest_layer(USES core astro series sft LINKS PkgConfig::Highway PkgConfig::FFTW)
