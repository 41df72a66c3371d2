ptnest_layer(USES core parallel store sampling posterior run)
