ptnest_layer(USES core parallel astro store sft LINKS PkgConfig::FFTW PkgConfig::Deflate)
