ptnest_layer(USES core sampling nested)
