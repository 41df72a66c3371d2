ptnest_layer(COLD USES core parallel store posterior)
