ptnest_layer(USES core astro fstat sampling nested tempering campaign LINKS Boost::headers)
