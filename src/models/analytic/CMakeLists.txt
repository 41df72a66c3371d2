ptnest_layer(USES core LINKS Boost::headers)
