ptnest_layer(COLD USES core parallel store sampling posterior run)
