ptnest_layer(USES core parallel store posterior)
