ptnest_layer(USES core store sampling posterior)
