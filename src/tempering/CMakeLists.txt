ptnest_layer(USES core parallel sampling)
